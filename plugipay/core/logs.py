"""Keeping bearer URLs out of the log. Imported by the settings, so it must not need them."""

import logging
import re

# A ULID's first ten characters are its time, which is enough to find the row.
RANDOM_PART_OF_ID = re.compile(r"(?<=_[0-9A-Z]{10})[0-9A-Z]{16}")
# The token in the path of a customer's billing page.
PORTAL_TOKEN = re.compile(r"(?<=/portal/)[0-9a-f]{16,}")


def shorten_ids(record: logging.LogRecord) -> bool:
    message = PORTAL_TOKEN.sub("…", record.getMessage())
    record.msg, record.args = RANDOM_PART_OF_ID.sub("…", message), ()
    return True
