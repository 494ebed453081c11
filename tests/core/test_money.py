from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugipay.core.currencies import EXPONENTS
from plugipay.core.ids import CROCKFORD_BASE32, new_id
from plugipay.core.money import MAX_AMOUNT, format_money, tax_on, tax_within

PPN = Decimal("0.11")


def test_rounding_is_half_up():
    assert [tax_on(net, PPN) for net in (49, 50, 150)] == [5, 6, 17]
    assert tax_within(250_000, PPN) == 24_775
    assert tax_within(14, Decimal("0.12")) == 2


@given(st.integers(0, MAX_AMOUNT))
def test_contained_tax_is_exact_at_any_size(gross):
    assert abs(tax_within(gross, PPN) - Fraction(gross * 11, 111)) <= Fraction(1, 2)


def test_the_exponents_that_stored_amounts_depend_on():
    assert [EXPONENTS[code] for code in ("IDR", "JPY", "USD", "HUF", "KWD", "IQD")] == [0, 0, 2, 2, 3, 3]


@pytest.mark.parametrize(
    ("amount", "currency", "locale", "printed"),
    [
        (5_550_000, "IDR", "en", "Rp5.550.000"),
        (-1_000, "IDR", "id", "-Rp1.000"),
        (MAX_AMOUNT - 1, "USD", "en", "$9,999,999,999,999.99"),
        (123_450, "USD", "id", "US$1.234,50"),
        (1_500, "JPY", "en", "¥1,500"),
        (1_500, "IQD", "en", "IQD1.500"),
    ],
)
def test_formatting(amount, currency, locale, printed):
    assert format_money(amount, currency, locale) == printed


def test_an_id_does_not_reveal_its_neighbours():
    as_base32 = str.maketrans(CROCKFORD_BASE32, "0123456789abcdefghijklmnopqrstuv")
    values = sorted(int(new_id("inv").removeprefix("inv_").translate(as_base32), 32) for _ in range(200))

    assert min(later - earlier for earlier, later in pairwise(values)) > 2**32
