from django import template
from django.utils.translation import gettext_lazy as _

from plugipay.core.outbox.jobs import Queue
from plugipay.core.outbox.pulse import SWEEPS
from plugipay.runtime.overdue import overdue_work

register = template.Library()

WORK = {
    Queue.MAIL: _("emails"),
    Queue.PAYMENTS: _("payment checks and subscription billing"),
    Queue.WEBHOOKS: _("webhooks"),
    Queue.IMPORTS: _("imports"),
    Queue.PDF: _("storing PDFs"),
    SWEEPS: _("reminders and other scheduled tasks"),
    Queue.DEFAULT: _("other tasks"),
}


@register.inclusion_tag("dashboard/components/overdue_work.html")
def overdue_work_banner() -> dict[str, str]:
    overdue = overdue_work()
    return {"waiting": ", ".join(str(label) for kind, label in WORK.items() if kind in overdue)}
