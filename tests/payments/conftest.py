import pytest

from plugipay.ledger.verification import find_breaks


@pytest.fixture(autouse=True)
def books_agree(db):
    yield
    assert find_breaks() == []
