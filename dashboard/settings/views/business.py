from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.business import BusinessForm
from dashboard.uploads import caps_uploads, upload_was_stopped
from plugipay.documents.images import store_image
from plugipay.documents.rendering.graphics import logo_data_uri
from plugipay.workspaces.services.update_settings import update_settings


@caps_uploads
@page(get=Permission.MANAGE, post=Permission.MANAGE)
def business(request: DashboardRequest) -> HttpResponse:
    workspace = request.tenant.workspace.shared
    sent = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = BusinessForm(*sent, workspace=workspace, upload_stopped=upload_was_stopped(request))
    if form.is_valid():
        with form.showing_refusals():
            changes = form.changes()
            if upload := form.cleaned_data["logo"]:
                changes["logo"] = store_image(upload.read(), field="logo")
            update_settings(request.tenant, changes, actor=request.actor)
            messages.success(request, _("Business details saved."))
            return redirect("dashboard:settings")
    if request.FILES and "logo" not in form.errors:
        # A browser cannot be handed a file back.
        form.add_error("logo", _("Nothing was saved yet, so choose the logo again."))
    context = {"form": form, "logo": logo_data_uri(workspace.logo)}
    return render(request, "dashboard/settings/business.html", context)
