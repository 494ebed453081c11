"""When a failed delivery is tried again, and when its endpoint is given up on."""

from datetime import timedelta

RETRY_PAUSES = (
    *(timedelta(seconds=seconds) for seconds in (5, 15)),
    *(timedelta(minutes=minutes) for minutes in (1, 5, 15, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 8, 10, 12, 12, 12, 12)),
)
RETRIES = len(RETRY_PAUSES)
# A subject's later events wait out this many retries of an earlier one, and then overtake it.
RETRIES_WAITED_FOR = 1

SWITCH_OFF_FAILURES = 20
SWITCH_OFF_AFTER = timedelta(hours=24)
