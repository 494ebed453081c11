from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput
from plugipay.workspaces.services.audit import audit, changed_values
from plugipay.workspaces.tenancy import Actor, Tenant
from receivables.models import ReminderSchedule
from receivables.selectors import BEGINNING, reminder_schedule, today
from receivables.wording import WordingChanges, revise

MAX_REMINDERS = 10
MAX_DAYS = 365


def proposed_schedule(
    tenant: Tenant,
    *,
    enabled: bool | None = None,
    days: Sequence[int] | None = None,
    wording: WordingChanges | None = None,
    catch_up: bool = False,
) -> ReminderSchedule:
    """The schedule with these changes, unsaved. New dates count from today, unless it is to catch up."""
    schedule = reminder_schedule(tenant)
    new_days = schedule.days if days is None else checked_days(days)
    if catch_up:
        schedule.earliest_on = BEGINNING
    elif not schedule.enabled or new_days != schedule.days:
        schedule.earliest_on = today(tenant)
    schedule.enabled = schedule.enabled if enabled is None else enabled
    schedule.days, schedule.wording = new_days, revise(schedule.wording, wording or {})
    return schedule


@transaction.atomic
def update_schedule(
    tenant: Tenant,
    *,
    enabled: bool | None = None,
    days: Sequence[int] | None = None,
    wording: WordingChanges | None = None,
    catch_up: bool = False,
    actor: Actor,
) -> ReminderSchedule:
    earlier, _created = ReminderSchedule.unscoped.select_for_update().get_or_create(
        workspace=tenant.workspace, mode=tenant.mode, defaults={"earliest_on": today(tenant)}
    )
    schedule = proposed_schedule(tenant, enabled=enabled, days=days, wording=wording, catch_up=catch_up)
    schedule.save()
    details = {"enabled": schedule.enabled, "days": schedule.days, "catchUp": catch_up}
    changes = changed_values(
        vars(earlier), {name: vars(schedule)[name] for name in ("enabled", "days", "wording")}
    )
    audit(tenant, actor, "reminder_schedule.updated", tenant.workspace.pk, changes=changes, **details)
    return schedule


def checked_days(days: Sequence[int]) -> list[int]:
    if not 0 < len(set(days)) <= MAX_REMINDERS:
        raise InvalidInput(
            _("Choose from 1 to %(limit)s reminders.") % {"limit": MAX_REMINDERS}, field="days"
        )
    if any(abs(day) > MAX_DAYS for day in days):
        message = _("A reminder can be at most %(limit)s days from the due date.")
        raise InvalidInput(message % {"limit": MAX_DAYS}, field="days")
    return sorted(set(days))
