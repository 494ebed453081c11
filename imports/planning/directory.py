"""Finding the customer that a row means, among those who exist and those the file adds."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from imports.models import ImportedRecord
from imports.planning.plan import NewCustomer, Plan
from plugipay.core.errors import InvalidInput
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.workspaces.tenancy import Tenant

DETAILS = ("name", "email", "phone", "address", "tax_id", "locale", "external_id")
Person = Mapping[str, Any]


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def comparable(person: Person, detail: str) -> str:
    text = person.get(detail) or ""
    if detail == "phone":
        return re.sub(r"^62", "0", re.sub(r"\D", "", text))
    return text if detail == "external_id" else " ".join(text.casefold().split())


class Directory:
    def __init__(self, tenant: Tenant, plan: Plan) -> None:
        self.plan = plan
        self.by_id: dict[str, Person] = {}
        self.index: dict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in Customer.within(tenant).order_by("id").values("id", *DETAILS).iterator():
            self._enter(person)
        imported = ImportedRecord.within(tenant).filter(customer__isnull=False)
        self.imported: dict[str, Any] = dict(imported.values_list("key", "customer_id"))

    def find_or_add(self, details: dict[str, str], row: int) -> tuple[Person, bool]:
        """The customer, and whether this row adds them. One that the file adds has its `row`."""
        key = digest("customer", *_identity(details))
        if person := self.by_id.get(self.imported.get(key, "")) or self._match(details):
            return person, False
        customer = NewCustomer(new_id("cus"), key, details)
        self.plan.customers.append(customer)
        self.imported[key] = customer.id
        self._enter({"id": customer.id, "row": row, **details})
        return self.by_id[customer.id], True

    def _enter(self, person: Person) -> None:
        self.by_id[person["id"]] = person
        for detail in ("external_id", "email", "name"):
            if value := comparable(person, detail):
                self.index[detail, value].append(person)

    def _match(self, details: Person) -> Person | None:
        if same_id := self.index.get(("external_id", comparable(details, "external_id"))):
            return same_id[0]
        by = "email" if "email" in details else "name"
        telling = ["external_id"] if by == "email" else ["external_id", "phone", "tax_id"]
        people = [
            p
            for p in self.index.get((by, comparable(details, by)), [])
            if not differences(p, details, telling)
        ]
        if len(people) > 1:
            people = [
                p
                for p in people
                if all(comparable(p, d) == comparable(details, d) for d in ("name", "email"))
            ]
            if not people:
                message = _(
                    "Several customers match “%(typed)s”. Give both the name and the email of the one you"
                    " mean."
                )
                raise InvalidInput(message % {"typed": details[by]})
        return people[0] if people else None


def differences(person: Person, details: Person, among: Any = DETAILS) -> list[str]:
    """The details that both have, and that differ."""
    return [
        d
        for d in among
        if person.get(d) and details.get(d) and comparable(person, d) != comparable(details, d)
    ]


def _identity(details: Person) -> list[str]:
    for detail in ("external_id", "email"):
        if detail in details:
            return [detail, comparable(details, detail)]
    return [comparable(details, detail) for detail in ("name", "phone", "tax_id")]
