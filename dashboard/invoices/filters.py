"""A list's filters, read from the URL. Anything that needs the same rows builds the same form."""

from datetime import datetime

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, DayField, TextField
from invoices.models import INVOICE_DATES, OUTSTANDING, Invoice, Status
from invoices.selectors import each_status
from plugipay.core import times
from plugipay.core.currencies import EXPONENTS
from plugipay.core.db.filters import filter_given
from plugipay.core.db.first_rows import either
from plugipay.customers.models import Customer
from plugipay.ledger.reports.period import today
from plugipay.search.documents import document_matches
from plugipay.workspaces.tenancy import Tenant
from receivables.aging import AGES, owing_at_age

ANY_AGE = "any"


class DocumentFilters(DashboardForm):
    q = TextField(label=_("Search"), max_length=200)
    start = DayField(label=_("From date"), required=False)
    end = DayField(label=_("To date"), required=False)
    status = TextField(max_length=100)
    customer = TextField(max_length=100)

    def __init__(self, tenant: Tenant, query: QueryDict) -> None:
        super().__init__(query, auto_id="filter_%s")
        self.tenant = tenant
        self.fields["q"].widget = forms.SearchInput({"placeholder": _("Number, customer or amount")})

    def clean_customer(self) -> Customer | None:
        customer_id = self.cleaned_data["customer"]
        return Customer.find(self.tenant, customer_id) if customer_id else None

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            self.add_error("end", _("The last day cannot be before the first."))

    @property
    def period(self) -> tuple[datetime | None, datetime | None]:
        """Both days are included, as the workspace counts them."""
        start, end, zone = self.cleaned_data["start"], self.cleaned_data["end"], self.tenant.workspace.zone
        return start and times.start_of_day(start, zone), end and times.end_of_day(end, zone)


class InvoiceFilters(DocumentFilters):
    # These two come with a link from the aging report.
    age = forms.ChoiceField(
        choices=[(ANY_AGE, _("Outstanding")), *((key, age.label) for key, age in AGES.items())],
        required=False,
    )
    currency = forms.ChoiceField(choices=[(code, code) for code in EXPONENTS], required=False)

    @property
    def aging_labels(self) -> list[object]:
        age, currency = self.cleaned_data.get("age"), self.cleaned_data.get("currency")
        label = AGES[age].label if age in AGES else age and _("Outstanding")
        return [each for each in (label, currency) if each]

    @property
    def tabs(self) -> list[tuple[str, object]]:
        # The overview links to everything that is owed, which spans two tabs.
        owed = ",".join(OUTSTANDING)
        linked = [(owed, _("Outstanding"))] if self.data.get("status") == owed else []
        return [("", _("All")), *linked, *Status.choices]

    def clean_status(self) -> list[str] | None:
        statuses = self.cleaned_data["status"].split(",") if self.cleaned_data["status"] else None
        if statuses and not set(statuses) <= set(Status.values):
            raise forms.ValidationError(_("There is no such status. Choose one of the tabs."))
        return statuses

    def invoices(self) -> QuerySet[Invoice]:
        found, alternatives = self.invoices_and_alternatives()
        return found.filter(either(alternatives))

    def invoices_and_alternatives(self) -> tuple[QuerySet[Invoice], list[Q]]:
        """For paging: the invoices wanted are those of the first that meet any of the second."""
        if not self.is_valid():
            return Invoice.within(self.tenant).none(), []
        text, statuses, age = (self.cleaned_data[name] for name in ("q", "status", "age"))
        found = filter_given(
            Invoice.within(self.tenant).filter(INVOICE_DATES.between(self.tenant, *self.period)),
            customer=self.cleaned_data["customer"],
            currency=self.cleaned_data["currency"] or None,
        )
        if age:
            zone = self.tenant.workspace.zone
            found = found.filter(owing_at_age(AGES.get(age), today(zone), zone))
            statuses = [status for status in OUTSTANDING if status in (statuses or OUTSTANDING)]
            if not statuses:
                return found.none(), []
        if text:
            return filter_given(found, status__in=statuses), document_matches(self.tenant, text, "total")
        return found, each_status(statuses)
