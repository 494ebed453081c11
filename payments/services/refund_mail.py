"""A refund can fail days after the merchant was told that it is under way."""

from django.utils import translation
from django.utils.translation import gettext as _

from payments.failures import refund_failure
from payments.models import Refund
from payments.services.review_mail import merchant_readers
from plugipay.core.display import money
from plugipay.core.links import public_url
from plugipay.documents.data import Merchant
from plugipay.documents.rendering.email import Button, compose_email
from plugipay.documents.rendering.sheet import Fact
from plugipay.mail.services.queue import queue_message
from plugipay.workspaces.tenancy import SYSTEM


def mail_failed_refund(refund: Refund) -> None:
    tenant, customer = refund.tenant, refund.payment.customer
    for address, locale in merchant_readers(tenant.workspace):
        with translation.override(locale):
            amount = money(refund.amount, refund.currency)
            subject = _("A refund of %(amount)s failed") % {"amount": amount}
            advice = _("The customer has not got this money. Refund it again, or send it by hand.")
            content = compose_email(
                merchant=Merchant(name=tenant.workspace.name),
                locale=locale,
                subject=subject,
                heading=subject,
                paragraphs=[advice, refund_failure(refund.failure_code, refund.failure_message)],
                highlight=Fact((customer and (customer.name or customer.email)) or _("A customer"), amount),
                facts=[],
                button=Button(_("View payment"), public_url(f"/dashboard/payments/{refund.payment_id}")),
                is_test=refund.is_test,
            )
        queue_message(
            tenant, content, to=address, source_type="failed_refund", source_id=refund.id, actor=SYSTEM
        )
