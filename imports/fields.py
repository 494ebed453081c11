"""The columns that each kind of import takes, and the headers that people give them."""

import re
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Kind(models.TextChoices):
    CUSTOMERS = "customers", _("Customers")
    INVOICES = "invoices", _("Invoices")


def plain(header: str) -> str:
    """Without case, punctuation or a remark in brackets. `Tax (%)` stays unlike `Tax`, `(ribu)` too."""
    remark = r"\((?:rp\.?|idr|optional|opsional|required|wajib|[dmy/-]+)\)"
    return re.sub(r"[^\w%]|_", "", re.sub(remark, "", header.casefold()))


@dataclass(frozen=True)
class Field:
    name: str
    label: StrOrPromise
    # Comma-separated, the surest first.
    other_names: str
    required: bool = False

    @property
    def headers(self) -> list[str]:
        return [plain(name) for name in (self.name, *self.other_names.split(","))]


NAMES = (
    "customer name, nama pelanggan, client name, nama klien, nama customer, customer, pelanggan, client, "
    "klien,"
    "name, nama, full name, nama lengkap, bill to, kepada, company, company name, perusahaan, nama perusahaan"
)
EMAILS = "customer email, email pelanggan, client email, email, email address, alamat email, surel"
FIELDS: dict[str, list[Field]] = {
    Kind.CUSTOMERS: [
        Field("name", _("Name"), NAMES),
        Field("email", _("Email"), EMAILS),
        Field(
            "phone",
            _("Phone"),
            "phone number, customer phone, telephone, mobile, telepon, telp, no telp, no telepon, nomor "
            "telepon, hp, no hp, nomor hp, ponsel, whatsapp, no whatsapp, wa, no wa",
        ),
        Field("address", _("Billing address"), "billing address, alamat, alamat penagihan, alamat tagihan"),
        Field(
            "tax_id",
            _("NPWP or tax ID"),
            "npwp, no npwp, nomor npwp, npwp or tax id, npwp atau id pajak, npwp atau nomor pajak, tax "
            "number",
        ),
        Field("locale", _("Language"), "language, bahasa"),
        Field(
            "external_id",
            _("External ID"),
            "id eksternal, customer id, id pelanggan, customer code, kode pelanggan",
        ),
    ],
    Kind.INVOICES: [
        Field(
            "reference",
            _("Reference"),
            "referensi, no referensi, nomor referensi, ref, no ref, invoice number, invoice no, no "
            "invoice, nomor invoice, nomor faktur, no faktur, no tagihan, invoice, faktur, number, nomor",
            required=True,
        ),
        Field("customer_name", _("Customer"), NAMES),
        Field("customer_email", _("Email"), EMAILS),
        Field("currency", _("Currency"), "mata uang, valuta, currency code"),
        Field(
            "description",
            _("Description"),
            "deskripsi, uraian, item, nama barang, barang, product, produk, nama produk, service, jasa, "
            "layanan, keterangan",
            required=True,
        ),
        Field(
            "quantity", _("Quantity"), "qty, kuantitas, banyaknya, jumlah barang, jumlah unit, jml, jumlah"
        ),
        Field(
            "unit_amount",
            _("Unit price"),
            "unit price, harga satuan, harga per unit, price, harga, rate, tarif",
            required=True,
        ),
        Field("tax", _("Tax"), "tax amount, pajak, jumlah pajak, ppn, vat"),
        Field(
            "due_date",
            _("Due date"),
            "due, due at, jatuh tempo, tanggal jatuh tempo, tgl jatuh tempo, batas pembayaran",
        ),
    ],
}
KNOWN_HEADERS = {
    kind: {header for field in fields for header in field.headers} for kind, fields in FIELDS.items()
}
