import pytest
import time_machine

from plugipay.ledger.verification import find_discrepancies
from tests.portal.visitor import Visitor


@pytest.fixture
def visitor(ppn_merchant):
    """It is 1 April in Jakarta, a month of 30 days. Afterwards the books must agree."""
    with time_machine.travel("2027-03-31T20:00:00Z"):
        yield Visitor(ppn_merchant)
        assert find_discrepancies() == []
