"""Sending many requests against the same records, and keeping a list of the bad answers."""

import traceback
from contextlib import contextmanager

from django.db import transaction


@contextmanager
def undone():
    savepoint = transaction.atomic()
    # Like the test's own transaction, it does not count as one that the product opened.
    savepoint._from_testcase = True
    with savepoint:
        yield
        transaction.set_rollback(True)


class Faults:
    """One run shows every fault, not only the first."""

    def __init__(self):
        self.found, self.tried = [], 0

    def send(self, label, request, *, refused=False):
        """`request` makes one request. 502 is no fault: the providers' address has no listener."""
        self.tried += 1
        with undone():
            try:
                response = request()
                if response.streaming:
                    response.getvalue()
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                self.found.append(f"{label}: {error!r:.150} at {place.filename}:{place.lineno}")
                return None
        status = response.status_code
        if (status >= 500 and status != 502) or (refused and not 400 <= status < 500):
            self.found.append(f"{label}: {status}")
        return response

    def assert_none(self):
        assert self.tried
        assert not self.found, "\n".join(self.found)
