import pytest

from tests.support.merchant import Merchant


@pytest.fixture
def merchant(transactional_db):
    """Committed, so that other connections see it."""
    return Merchant.create()
