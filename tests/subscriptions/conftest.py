import pytest
import time_machine

from plugipay.ledger.verification import find_discrepancies


@pytest.fixture
def first_of_march(db):
    """It is 1 March in Jakarta, and still February in UTC. Afterwards the books must agree."""
    with time_machine.travel("2027-02-28T20:00:00Z"):
        yield
        assert find_discrepancies() == []
