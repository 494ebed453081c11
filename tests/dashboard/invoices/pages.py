import html
import re

from django.utils.html import strip_tags


def words(response):
    """What the page says."""
    return " ".join(html.unescape(strip_tags(response.text)).split())


def listed(response):
    """The last part of each number in a list, in order."""
    return [int(number) for number in re.findall(r'class="row-link"[^>]*>[^<]*-(\d+)<', response.text)]


def priced(amount):
    return [{"description": "Consulting", "quantity": 1, "unitAmount": amount}]
