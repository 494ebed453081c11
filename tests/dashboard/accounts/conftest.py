import re

from django.test import Client

from plugipay.workspaces.models import AuditEntry
from tests.support.merchant import PASSWORD

LOGIN = "/accounts/login/"


def sign_in(email, password=PASSWORD, *, client=None, **request):
    client = client or Client()
    client.answer = client.post(LOGIN, {"login": email, "password": password}, **request)
    return client


def is_signed_in(client):
    return "_auth_user_id" in client.session


def mailed_link(message):
    return re.search(r"http\S+", message.get_body("plain").get_content())[0]


def audited(merchant):
    entries = AuditEntry.unscoped.filter(workspace=merchant.workspace_id, mode="live").order_by("pk")
    return list(entries.values_list("action", flat=True))
