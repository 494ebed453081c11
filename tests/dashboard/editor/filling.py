"""The editor's form as a browser would send it back."""

import re
from html.parser import HTMLParser
from urllib.parse import urlencode
from uuid import uuid4

NEW = "/dashboard/invoices/new"


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.textarea, self.select = {}, None, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, value = attributes.get("name"), attributes.get("value") or ""
        if tag == "input" and (
            attributes.get("type") not in ("radio", "checkbox") or "checked" in attributes
        ):
            self.values.setdefault(name, []).append(value)
        elif tag == "textarea":
            self.textarea = name
            self.values.setdefault(name, []).append("")
        elif tag == "select":
            self.select = name
        elif tag == "option" and ("selected" in attributes or self.select not in self.values):
            self.values[self.select] = [value]

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea][-1] += re.sub(r"\r\n?|\n", "\r\n", data.removeprefix("\n"))

    def handle_endtag(self, tag):
        self.textarea = None


def fields_of(response):
    form = response.text.partition('<form id="editor"')[2].partition("</form>")[0]
    parser = _Fields()
    parser.feed(re.sub(r"<template.*?</template>", "", form, flags=re.DOTALL))
    return parser.values


def filled(**fields):
    return {
        "once": uuid4().hex,
        "customer": "new",
        "new_name": "Budi Santoso",
        "new_email": "budi@buyer.example",
        "currency": "IDR",
        "terms": "on_receipt",
        "description": "Logo design",
        "quantity": "1",
        "price": "1.500.000",
        **fields,
    }


def send(client, fields, url=NEW):
    return client.post(url, urlencode(fields, doseq=True), "application/x-www-form-urlencoded")


def saved(merchant, response):
    assert response.status_code == 302, response.context["form"].errors
    return merchant.get(f"/invoices/{response.url.rpartition('/')[2]}").ok


def edit_url(invoice):
    return f"/dashboard/invoices/{invoice['id']}/edit"
