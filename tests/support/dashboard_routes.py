"""The dashboard's routes, read from the URL table, and a record for each path parameter."""

from dataclasses import dataclass
from functools import cached_property

import pytest
from django.urls import URLResolver, reverse
from django.views.generic import RedirectView

from dashboard.urls import urlpatterns
from payments.models import SavedMethod
from plugipay.mail.models import Message
from plugipay.workspaces.services.invitations import invite
from tests.dashboard.payments.scenes import claimed, paid_online
from tests.support.dashboard import signed_in
from tests.support.samples import IDS, Records

PAGE_ONLY = ("attempt", "invitation", "key", "member", "message", "payment", "token", "workspace")
# Where a page needs another record than `IDS` gives, or a parameter that the API does not have.
PAGE_IDS = {**IDS, **{f"{name}_id": name for name in PAGE_ONLY}}
PAGE_IDS_BY_ROUTE = {"invoice-edit": {"invoice_id": "draft"}, "editor-draft-preview": {"invoice_id": "draft"}}


class PageRecords(Records):
    @property
    def workspace(self):
        return self.merchant.workspace_id

    @property
    def key(self):
        return self.merchant.with_key().key.id

    @cached_property
    def attempt(self):
        return claimed(self.merchant, {"id": self.invoice("open")}).id

    @cached_property
    def payment(self):
        return paid_online(self.merchant, {"id": self.invoice("open")}, "card", save=True).id

    @property
    def token(self):
        assert self.payment
        return SavedMethod.within(self.merchant.tenant).get().id

    @cached_property
    def member(self):
        return signed_in(self.merchant, "member").user.memberships.get().pk

    @cached_property
    def invitation(self):
        return invite(
            self.merchant.workspace, email="new@senja.example", role="member", by=self.merchant.owner
        ).pk

    @cached_property
    def message(self):
        assert self.receipt
        return Message.within(self.merchant.tenant).first().pk


@dataclass(frozen=True)
class PageRoute:
    name: str
    parameters: tuple[str, ...]
    # The permission for each method; None for a view that `@page` does not guard.
    needs: dict | None

    def __str__(self):
        return self.name

    @property
    def methods(self):
        return [method for method in self.needs if method != "HEAD"]

    def url(self, records):
        named = PAGE_IDS | PAGE_IDS_BY_ROUTE.get(self.name, {})
        if unknown := set(self.parameters) - named.keys():
            pytest.fail(f"Add a record for {unknown} to PAGE_IDS in tests/support/dashboard_routes.py.")
        return reverse(
            f"dashboard:{self.name}", kwargs={name: getattr(records, named[name]) for name in self.parameters}
        )


def page_routes(patterns=urlpatterns, inherited=()):
    for pattern in patterns:
        parameters = (*inherited, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from page_routes(pattern.url_patterns, parameters)
        elif getattr(pattern.callback, "view_class", None) is not RedirectView:
            yield PageRoute(pattern.name, parameters, getattr(pattern.callback, "needs", None))
