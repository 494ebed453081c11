"""A row is a customer."""

from django.utils.translation import gettext as _

from imports.planning.directory import Directory, comparable
from imports.planning.mapped_table import MappedTable
from imports.reading import details
from plugipay.core.errors import InvalidInput
from plugipay.workspaces.tenancy import Tenant

READERS = {
    "name": details.read_name,
    "email": details.read_email,
    "phone": details.read_phone,
    "address": details.read_address,
    "tax_id": details.read_tax_id,
    "locale": details.read_locale,
    "external_id": details.read_identifier,
}


def plan_customers(tenant: Tenant, mapped: MappedTable) -> None:
    people = []
    for row in mapped.rows():
        values = {
            name: mapped.read(row, name, read) for name, read in READERS.items() if name in mapped.positions
        }
        mapped.preview(row, values.copy)
        given = {name: value for name, value in values.items() if value}
        if row[0] in mapped.faulty_rows:
            continue
        if "name" in given or "email" in given:
            people.append((row[0], given))
        else:
            mapped.refuse(row[0], "name", _("A customer needs a name or an email."))

    directory = Directory(tenant, mapped.plan)
    # The best described go first, so that the order of rows does not change who is matched.
    for number, given in sorted(
        people, key=lambda each: ("external_id" not in each[1], "email" not in each[1])
    ):
        try:
            person, is_new = directory.find_or_add(given, number)
        except InvalidInput as refusal:
            mapped.refuse(number, "name", refusal.message)
            continue
        if is_new:
            continue
        mapped.plan.skipped += 1
        differing = next(
            (name for name in given if comparable(person, name) != comparable(given, name)), None
        )
        if differing and "row" in person:
            mapped.refuse(
                number, differing, _("Row %(row)s has the same customer with other details.") % person
            )
        elif differing:
            mapped.note(
                number,
                differing,
                _("You already have this customer, with other details. They are left as they are."),
            )
