import re

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.templates import TEMPLATE_FORMS, TemplateForm
from dashboard.settings.selectors import document_template
from dashboard.settings.services.templates import amend_template, save_default_template
from plugipay.core.ids import ID_PATTERN
from plugipay.documents.downloads import html_response
from plugipay.documents.models import Template
from plugipay.documents.selectors import effective_config
from plugipay.documents.services.preview import preview_document
from plugipay.documents.services.templates import create_template
from plugipay.documents.template_config import complete_config


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def new_template(request: DashboardRequest) -> HttpResponse:
    """It starts from the default, so that payment instructions carry over."""
    kind = _kind(request)
    form = _form(request, kind, "")
    if not form.is_valid():
        return _editor(request, form, _("New template"), kind)
    config = {**effective_config(request.tenant, kind), **form.config_changes()}
    name = form.cleaned_data["name"]
    create_template(request.tenant, kind=kind, name=name, config=config, actor=request.actor)
    return _saved(request)


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def edit_default(request: DashboardRequest) -> HttpResponse:
    """The built-in default, which becomes a template when it is first saved."""
    kind = _kind(request)
    form = _form(request, kind, _("Standard"))
    if not form.is_valid():
        return _editor(request, form, _("Standard"), kind)
    name = form.cleaned_data["name"]
    save_default_template(request.tenant, kind, form.config_changes(), name=name, actor=request.actor)
    return _saved(request)


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def edit_template(request: DashboardRequest, template_id: str) -> HttpResponse:
    template = document_template(request.tenant, template_id)
    form = _form(request, template.kind, template.name, template)
    if not form.is_valid():
        return _editor(request, form, template.name, template.kind, template.id)
    name = form.cleaned_data["name"]
    amend_template(request.tenant, template_id, name=name, changes=form.config_changes(), actor=request.actor)
    return _saved(request)


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def preview(request: DashboardRequest) -> HttpResponse:
    """The saved template, under whatever is valid in the posted form. It saves nothing."""
    template_id = request.GET.get("template", "")
    template = (
        document_template(request.tenant, template_id) if re.fullmatch(ID_PATTERN, template_id) else None
    )
    kind = template.kind if template else _kind(request)
    config = template.config if template else effective_config(request.tenant, kind)
    if request.POST:
        form = _form(request, kind, "", template)
        form.full_clean()
        config = {**config, **form.config_changes()}
    return html_response(
        preview_document(request.tenant.workspace, kind, config, is_test=request.tenant.is_test)
    )


def _kind(request: DashboardRequest) -> str:
    return "receipt" if request.GET.get("kind") == "receipt" else "invoice"


def _form(request: DashboardRequest, kind: str, name: str, template: Template | None = None) -> TemplateForm:
    config = complete_config(kind, template.config) if template else effective_config(request.tenant, kind)
    return TEMPLATE_FORMS[kind](
        request.POST or None, workspace=request.tenant.workspace, name=name, config=config
    )


def _editor(
    request: DashboardRequest, form: TemplateForm, title: str, kind: str, template_id: str = ""
) -> HttpResponse:
    preview_url = reverse(
        "dashboard:settings-template-preview", query={"kind": kind, "template": template_id}
    )
    context = {"form": form, "title": title, "preview_url": preview_url}
    return render(request, "dashboard/settings/template_editor.html", context)


def _saved(request: DashboardRequest) -> HttpResponse:
    messages.success(request, _("Template saved."))
    return redirect("dashboard:settings-templates")
