from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.keys import KeyForm
from dashboard.settings.key_access import describe_scopes, example_request
from dashboard.settings.selectors import api_keys
from dashboard.settings.services.keys import create_key_once
from plugipay.core.errors import Conflict
from plugipay.workspaces.services.keys import revoke_key


@page(get=Permission.MANAGE)
def keys(request: DashboardRequest) -> HttpResponse:
    rows = [(key, describe_scopes(key.scopes)) for key in api_keys(request.tenant)]
    return render(request, "dashboard/settings/keys.html", {"rows": rows})


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def new_key(request: DashboardRequest) -> HttpResponse:
    form = KeyForm(request.POST or None)
    if not form.is_valid():
        return render(request, "dashboard/settings/key_new.html", {"form": form})
    try:
        key, secret = create_key_once(
            request.tenant,
            form.cleaned_data["submission"],
            name=form.cleaned_data["name"],
            scopes=form.scopes(),
            actor=request.actor,
        )
    except Conflict as repeat:
        messages.warning(request, repeat.message)
        return redirect("dashboard:settings-keys")
    # No redirect: the secret would have to wait somewhere for the next request.
    context = {"key": key, "secret": secret, "curl": example_request(key, secret)}
    return render(request, "dashboard/settings/key_created.html", context)


@page(post=Permission.MANAGE)
def revoke(request: DashboardRequest, key_id: str) -> HttpResponse:
    key = revoke_key(request.tenant, key_id, actor=request.actor)
    messages.success(request, _("“%(name)s” is revoked.") % {"name": key.name})
    return redirect("dashboard:settings-keys")
