"""`{% load display %}`, then `{{ amount|money:currency }}` or `{{ moment|long_date }}`."""

from django import template

from plugipay.core import display

register = template.Library()
register.filter("money", display.money)
register.filter("quantity", display.quantity)
register.filter("percent", display.percent)
register.filter("long_date", display.long_date)
register.filter("long_datetime", display.long_datetime)
