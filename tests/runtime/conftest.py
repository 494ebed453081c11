import pytest

from tests.support.installation import Installation


@pytest.fixture
def own_installation(tmp_path):
    """One that has never run, for a test that stops or breaks it."""
    with Installation(tmp_path) as made:
        yield made
