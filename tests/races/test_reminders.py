from plugipay.mail.models import Message
from receivables.services.remind import send_due_reminders
from tests.support.books import at
from tests.support.races import race
from tests.support.reminding import issue, turn_on


def test_simultaneous_sweeps_send_each_reminder_once(merchant, caplog):
    turn_on(merchant)
    ids = [issue(merchant)["id"] for _ in range(3)]
    with at("2026-03-17T09:00"):
        race([send_due_reminders] * 4)
    assert sorted(Message.unscoped.values_list("source_id", flat=True)) == sorted(ids)
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
