"""Letting a link's holder in. The URL is the credential, so there is no cookie and no CSRF token."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt

from plugipay.core.errors import NotFound, Refusal
from plugipay.customers.models import Customer
from plugipay.documents.data import Letterhead
from plugipay.documents.rendering.language import reader_locale
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.http.error_pages import wrong_method
from plugipay.http.nul import clean_form, reads_own_body
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits
from portal.models import PortalSession
from portal.selectors import session_for

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class Visit:
    request: HttpRequest
    token: str
    session: PortalSession
    letterhead: Letterhead

    @property
    def customer(self) -> Customer:
        return self.session.customer

    @property
    def is_post(self) -> bool:
        return self.request.method == "POST"

    @property
    def home(self) -> str:
        return reverse("portal:home", args=[self.token])

    def show(self, template: str, *, status: int = 200, **context: object) -> HttpResponse:
        context |= {"visit": self, "token": self.token, "merchant": self.letterhead.merchant}
        return render(self.request, f"portal/{template}.html", context, status=status)

    def done(self, what: str) -> HttpResponse:
        return HttpResponseRedirect(f"{self.home}?done={what}", status=303)


def customer_page(*, posts: bool = False) -> Callable[[View], View]:
    """The view takes a `Visit`, runs in the customer's language, and may let a `Refusal` through."""
    methods = ["GET", "HEAD", "POST"] if posts else ["GET", "HEAD"]

    def guard(view: View) -> View:
        @csrf_exempt
        @reads_own_body
        @secret_url
        @limit_visits
        @wraps(view)
        def guarded(request: HttpRequest, token: str, **path_values: str) -> HttpResponse:
            if request.method not in methods:
                return wrong_method(request, methods)
            session = session_for(token)
            if session is None:
                return render(request, "portal/unknown.html", status=404)
            clean_form(request)
            customer = session.customer
            config = effective_config(customer.tenant, "invoice")
            visit = Visit(request, token, session, letterhead_for(customer.workspace, customer, config))
            with reader_locale(visit.letterhead):
                if session.is_expired:
                    return visit.show("expired", status=410)
                try:
                    return view(visit, **path_values)
                except Refusal as refusal:
                    reason = None if isinstance(refusal, NotFound) else refusal.message
                    return visit.show("refused", status=refusal.status, reason=reason)

        return guarded

    return guard
