"""Payment terms, and the day on which each falls due."""

from calendar import monthrange
from datetime import date, timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _


class Terms(models.TextChoices):
    ON_RECEIPT = "on_receipt", _("On receipt")
    NET_7 = "net_7", _("In 7 days")
    NET_14 = "net_14", _("In 14 days")
    NET_30 = "net_30", _("In 30 days")
    END_OF_MONTH = "end_of_month", _("At the end of this month")
    ON_DATE = "on_date", _("On a date")


NET_DAYS: dict[str, int] = {Terms.NET_7: 7, Terms.NET_14: 14, Terms.NET_30: 30}


def due_day(terms: str, *, today: date, chosen: date | None = None) -> date | None:
    """`today` is the workspace's."""
    if terms in NET_DAYS:
        return today + timedelta(days=NET_DAYS[terms])
    if terms == Terms.END_OF_MONTH:
        return today.replace(day=monthrange(today.year, today.month)[1])
    return chosen if terms == Terms.ON_DATE else None
