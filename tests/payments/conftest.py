import pytest

from plugipay.ledger.verification import find_discrepancies


@pytest.fixture(autouse=True)
def books_agree(db):
    yield
    assert find_discrepancies() == []
