from tests.payments.adapters.conftest import run_fake
from tests.payments.conftest import books_agree

__all__ = ["books_agree", "run_fake"]
