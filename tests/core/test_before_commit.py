from contextlib import suppress

import pytest
from django.db import connection, transaction

from plugipay.core.counters import take_next

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor == "sqlite", reason="Only PostgreSQL's backend has the hook"),
]


def test_a_savepoint_takes_only_its_own_items_with_it():
    calls = []
    with transaction.atomic():
        connection.before_commit(calls.append, "first")
        with suppress(ZeroDivisionError), transaction.atomic():
            with transaction.atomic():
                connection.before_commit(calls.append, "undone")
            raise ZeroDivisionError
        with transaction.atomic():
            connection.before_commit(calls.append, "second")
        assert calls == []
    assert calls == [["first", "second"]]


@pytest.mark.parametrize("end", ["commit", "rollback", "lost connection"])
def test_the_next_transaction_inherits_nothing(end):
    calls = []
    with transaction.atomic():
        connection.before_commit(calls.append, "earlier")
        if end == "rollback":
            transaction.set_rollback(True)
        elif end == "lost connection":
            connection.close()
    calls.clear()
    with transaction.atomic():
        connection.before_commit(calls.append, "later")
    assert calls == [["later"]]


def test_an_action_that_fails_undoes_the_transaction():
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        connection.before_commit(lambda numbers: numbers[0] / 0, take_next("hook"))
    with transaction.atomic():
        assert take_next("hook") == 1
