from typing import Any

from plugipay.runtime.beat import beat_programs
from plugipay.runtime.broker_check import check_broker
from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.settings_check import require_usable_settings
from plugipay.runtime.supervisor import supervise


class Command(RuntimeCommand):
    help = "Run only beat, which sets off the periodic tasks. One is enough for an installation."

    def handle(self, *args: Any, **options: Any) -> None:
        require_usable_settings()
        check_broker()
        supervise(beat_programs(), started=lambda: self.say("Beat is running."))
