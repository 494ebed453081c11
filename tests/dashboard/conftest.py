import pytest

from tests.support.dashboard import signed_in


@pytest.fixture
def owner(merchant):
    return signed_in(merchant)
