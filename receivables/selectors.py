"""Which invoices are to be reminded about, and when."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from django.db.models import DateField, Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Cast, TruncDate

from invoices.models import OUTSTANDING, Invoice
from payments.selectors import claims_to_review
from plugipay.core import times
from plugipay.workspaces.tenancy import Tenant
from receivables.models import Reminder, ReminderOptOut, ReminderSchedule

FIRST_HOUR, CLOSING_HOUR = 8, 18
BEGINNING = date(times.FIRST_YEAR, 1, 1)


@dataclass(frozen=True)
class Forecast:
    # Emails that go as soon as it is daytime, if the schedule is on.
    due_now: int
    # Invoices whose latest reminder date has passed, which get one only on catching up.
    missed: int


def today(tenant: Tenant) -> date:
    return times.now().astimezone(tenant.workspace.zone).date()


def next_daytime(tenant: Tenant) -> datetime | None:
    """When reminders may go again; None if they may now."""
    local = times.now().astimezone(tenant.workspace.zone)
    if FIRST_HOUR <= local.hour < CLOSING_HOUR:
        return None
    day = local.date() + timedelta(days=local.hour >= CLOSING_HOUR)
    return datetime.combine(day, time(FIRST_HOUR), tenant.workspace.zone)


def reminder_schedule(tenant: Tenant) -> ReminderSchedule:
    """The saved one, or an unsaved one that is off."""
    schedule = ReminderSchedule.within(tenant).first() or ReminderSchedule.new(
        tenant, earliest_on=today(tenant)
    )
    schedule.workspace = tenant.workspace
    return schedule


def remindable(tenant: Tenant) -> QuerySet[Invoice]:
    return (
        Invoice.within(tenant)
        .filter(status__in=OUTSTANDING, amount_due__gt=0, due_at__isnull=False, customer__email__gt="")
        .exclude(Exists(ReminderOptOut.unscoped.filter(invoice=OuterRef("pk"))))
        .exclude(Exists(claims_to_review(tenant).filter(session__invoice=OuterRef("pk"))))
    )


def owed_reminders(
    schedule: ReminderSchedule, *, since: date | None = None
) -> Iterator[tuple[int, QuerySet[Invoice]]]:
    """Each day of the schedule, with the invoices for which it is the latest to have come and has not gone.

    Each is a range of due dates, so that invoices with nothing coming need not be read.
    """
    tenant, zone = schedule.tenant, schedule.workspace.zone
    last, first = today(tenant), since or schedule.earliest_on
    for day, following in zip_longest(schedule.days, schedule.days[1:]):
        latest_due, earliest_due = last - timedelta(day), first - timedelta(day)
        if following is not None:
            earliest_due = max(earliest_due, last - timedelta(following - 1))
        # One that went late, on or after this one's date, has said what this one would.
        covered = Reminder.unscoped.alias(made_on=TruncDate("created_at", tzinfo=zone)).filter(
            Q(day__gte=day) | Q(made_on__gte=OuterRef("remind_on")), invoice=OuterRef("pk")
        )
        due_between = times.start_of_day(earliest_due, zone), times.end_of_day(latest_due, zone)
        invoices = (
            remindable(tenant)
            .filter(due_at__range=due_between)
            .annotate(remind_on=Cast(TruncDate("due_at", tzinfo=zone) + timedelta(day), DateField()))
            .filter(remind_on__gt=TruncDate(F("issued_at"), tzinfo=zone))
        )
        yield day, invoices.exclude(Exists(covered))


def forecast(schedule: ReminderSchedule) -> Forecast:
    due_now, ever = (
        sum(invoices.count() for _day, invoices in owed_reminders(schedule, since=since))
        for since in (schedule.earliest_on, BEGINNING)
    )
    return Forecast(due_now, ever - due_now)


def is_opted_out(invoice: Invoice) -> bool:
    return ReminderOptOut.within(invoice.tenant).filter(invoice=invoice).exists()


def next_reminder_on(invoice: Invoice, schedule: ReminderSchedule) -> date | None:
    tenant = invoice.tenant
    if not (schedule.enabled and invoice.due_at and remindable(tenant).filter(pk=invoice.pk).exists()):
        return None
    if any(invoices.filter(pk=invoice.pk).exists() for _day, invoices in owed_reminders(schedule)):
        return today(tenant)
    due_on = invoice.due_at.astimezone(tenant.workspace.zone).date()
    dates = (due_on + timedelta(day) for day in schedule.days)
    return next((on for on in dates if on > today(tenant)), None)
