"""Telling a customer's visit from a link preview, and from the merchant looking at their own page."""

import re

from django.http import HttpRequest

from plugipay.workspaces.models import Membership

BROWSERS = ("Mozilla/", "Opera/", "UCWEB/")
# Robots that begin as a browser does. Cubot makes phones.
ROBOTS = re.compile(r"(?<!cu)bot\b|crawler|spider|preview|externalhit|snippet|https?://", re.IGNORECASE)


def is_customer_visit(request: HttpRequest, workspace_id: str) -> bool:
    agent = request.headers.get("User-Agent", "")
    if request.method != "GET" or not agent.startswith(BROWSERS) or ROBOTS.search(agent):
        return False
    if "prefetch" in request.headers.get("Sec-Purpose", ""):
        return False
    user = request.user
    if not user.is_authenticated:
        return True
    return not (user.is_staff or Membership.objects.filter(user=user, workspace=workspace_id).exists())
