import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugipay.core.errors import InvalidInput
from plugipay.core.money import MAX_AMOUNT, format_money
from plugipay.core.typed_amounts import read_amount, write_amount
from tests.support.typed import READ_AMOUNTS, REFUSED_AMOUNTS


@pytest.mark.parametrize(("typed", "currency", "amount"), READ_AMOUNTS)
def test_read(typed, currency, amount):
    assert read_amount(typed, currency) == amount


@pytest.mark.parametrize(("typed", "currency", "cause"), REFUSED_AMOUNTS)
def test_refused(typed, currency, cause):
    with pytest.raises(InvalidInput, match=cause):
        read_amount(typed, currency)


def test_a_known_decimal_mark_settles_it():
    assert read_amount("1,500", "USD", decimal_mark=".") == 150_000
    assert read_amount("1,500", "KWD", decimal_mark=",") == 1_500


@given(st.integers(0, MAX_AMOUNT), st.sampled_from(["IDR", "USD", "JPY", "EUR", "KWD"]))
def test_what_a_form_shows_reads_back_the_same(amount, currency):
    assert read_amount(write_amount(amount, currency), currency) == amount


@given(
    st.integers(0, MAX_AMOUNT), st.sampled_from(["IDR", "USD", "JPY", "SGD"]), st.sampled_from(["en", "id"])
)
def test_a_printed_amount_can_be_pasted(amount, currency, locale):
    assert read_amount(format_money(amount, currency, locale), currency) == amount
