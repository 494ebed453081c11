"""Keeping bearer URLs out of the log. Imported by the settings, so it must not need them."""

import logging
import re

# A ULID's first ten characters are its time, which is enough to find the row.
RANDOM_PART_OF_ID = re.compile(r"(?<=_[0-9A-Z]{10})[0-9A-Z]{16}")


def shorten_ids(record: logging.LogRecord) -> bool:
    record.msg, record.args = RANDOM_PART_OF_ID.sub("…", record.getMessage()), ()
    return True
