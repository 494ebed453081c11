from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.templates import AutoSendForm
from dashboard.settings.selectors import document_template, document_templates
from dashboard.settings.services.templates import copy_template_to_live, save_default_template
from plugipay.documents.selectors import effective_config
from plugipay.documents.services import templates


@page(get=Permission.MANAGE)
def template_list(request: DashboardRequest) -> HttpResponse:
    found = document_templates(request.tenant)
    groups = [
        {
            "kind": kind,
            "title": title,
            "templates": [template for template in found if template.kind == kind],
            "has_default": any(template.is_default for template in found if template.kind == kind),
        }
        for kind, title in (("invoice", _("Invoice templates")), ("receipt", _("Receipt templates")))
    ]
    form = AutoSendForm(initial={"auto_send": effective_config(request.tenant, "receipt")["autoSend"]})
    return render(request, "dashboard/settings/templates.html", {"groups": groups, "form": form})


@page(post=Permission.MANAGE)
def save_auto_send(request: DashboardRequest) -> HttpResponse:
    form = AutoSendForm(request.POST)
    is_on = form.is_valid() and form.cleaned_data["auto_send"]
    save_default_template(request.tenant, "receipt", {"autoSend": is_on}, actor=request.actor)
    return _done(
        request,
        _("Receipts are emailed automatically.")
        if is_on
        else _("Receipts are emailed only when you send them."),
    )


@page(post=Permission.MANAGE)
def duplicate(request: DashboardRequest, template_id: str) -> HttpResponse:
    original = document_template(request.tenant, template_id)
    name = (_("Copy of %(name)s") % {"name": original.name})[: templates.MAX_NAME_LENGTH]
    copy = templates.duplicate_template(request.tenant, template_id, name=name, actor=request.actor)
    return redirect("dashboard:settings-template", copy.id)


@page(post=Permission.MANAGE)
def make_default(request: DashboardRequest, template_id: str) -> HttpResponse:
    template = templates.make_default_template(request.tenant, template_id, actor=request.actor)
    return _done(request, _("“%(name)s” is now the default.") % {"name": template.name})


@page(post=Permission.MANAGE)
def copy_to_live(request: DashboardRequest, template_id: str) -> HttpResponse:
    copy = copy_template_to_live(request.tenant, template_id, actor=request.actor)
    if copy.is_default:
        return _done(request, _("Copied to live mode, where it is the default."))
    return _done(request, _("Copied to live mode. To use it there, switch to live and make it the default."))


@page(post=Permission.MANAGE)
def delete(request: DashboardRequest, template_id: str) -> HttpResponse:
    templates.delete_template(request.tenant, template_id, actor=request.actor)
    return _done(request, _("Template deleted."))


def _done(request: DashboardRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("dashboard:settings-templates")
