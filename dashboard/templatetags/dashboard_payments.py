"""`{% load dashboard_payments %}`: how payments read, wherever they are shown."""

from typing import Any

from django import template

from dashboard.payments import labels
from dashboard.payments.selectors import review_count
from plugipay.documents.methods import method_label

register = template.Library()
register.filter("method_label", method_label)
register.filter("provider_label", labels.provider_label)
register.filter("link_purpose", labels.link_purpose)
register.filter("claim_warning", labels.claim_warning)
register.filter("flag_advice", labels.flag_advice)
register.filter("charge_failure", labels.charge_failure)
register.filter("why_refund_failed", labels.why_refund_failed)
register.filter("review_count", review_count)


@register.inclusion_tag("components/badge.html")
def status_badge(row: Any) -> dict[str, Any]:
    label, tone = labels.status_of(row)
    return {"label": label, "tone": tone}
