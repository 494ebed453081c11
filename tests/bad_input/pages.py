"""Filling in a page's forms as a browser would, and learning which fields a view reads."""

from collections import defaultdict
from contextlib import contextmanager
from html.parser import HTMLParser
from unittest.mock import patch
from urllib.parse import urljoin, urlsplit

from django.http import QueryDict

from tests.support.merchant import PASSWORD

# What to type in an empty field, by a part of its name or else by its type.
BY_NAME = {
    "amount": "1000",
    "price": "1000",
    "discount": "0",
    "url": "http://127.0.0.1:9/hook",
    "account_number": "1234567890",
    "color": "#123456",
    "domain": "senja.example",
}
BY_TYPE = {
    "email": "budi@buyer.example",
    "date": "2999-01-01",
    "number": "1",
    "password": PASSWORD,
    "text": "1",
}


class Forms(HTMLParser):
    """`fields` has, for each path that a form is posted to, what would be sent."""

    def __init__(self):
        super().__init__()
        self.fields = defaultdict(dict)

    def read(self, url, html):
        self.url, self.form, self.select = url, {}, None
        self.reset()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value, kind = given.get("name"), given.get("value") or "", given.get("type", "text")
        if tag == "form":
            path = urlsplit(urljoin(self.url, given.get("action") or "")).path
            self.form = self.fields[path] if given.get("method") == "post" else {}
        elif tag == "select":
            self.select = name
        elif tag == "option" and self.select:
            if ("selected" in given and value) or not self.form.get(self.select):
                self.form[self.select] = value
        elif kind in ("checkbox", "radio") or tag == "button":
            if name and ("checked" in given or (kind == "radio" and name not in self.form)):
                self.form[name] = value or "on"
        elif tag in ("input", "textarea") and name and kind != "file" and not self.form.get(name):
            typed = next((text for part, text in BY_NAME.items() if part in name), BY_TYPE.get(kind, ""))
            self.form[name] = value or ("" if kind == "hidden" else typed)

    def handle_endtag(self, tag):
        if tag == "select":
            self.select = None


@contextmanager
def fields_read():
    """Gathers the names that are looked for in any query string or form."""
    names = set()

    def watching(method):
        def watched(self, name, *rest, **options):
            names.add(name)
            return method(self, name, *rest, **options)

        return watched

    watchers = {
        name: watching(getattr(QueryDict, name)) for name in ("__getitem__", "__contains__", "getlist")
    }
    with patch.multiple(QueryDict, **watchers):
        yield names
