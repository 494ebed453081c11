from django import template

from plugipay.core.money import to_major_units

register = template.Library()


@register.filter
def bare_amount(amount: int, currency: str) -> str:
    """As a bank's app takes it when pasted: `5550000`, or `49.90`."""
    return f"{to_major_units(amount, currency):f}"


@register.filter
def bare_number(number: str) -> str:
    """An account number without the spaces, dots and dashes that it was written with."""
    return "".join(character for character in number if character.isalnum())
