from typing import Annotated, Any, Literal

from django.http import HttpResponse
from pydantic import AliasChoices, Field, StrictBool

from plugipay.api.endpoints import Call, Router
from plugipay.api.envelope import Reply
from plugipay.api.fields import Text
from plugipay.api.inputs import Body, Query
from plugipay.api.paging import Page
from plugipay.core.db.filters import filter_given
from plugipay.core.shapes import Deleted, Shape, Timestamp
from plugipay.core.times import iso
from plugipay.documents.downloads import HTML, html_response
from plugipay.documents.models import Template
from plugipay.documents.rendering.html import render_html
from plugipay.documents.services import templates
from plugipay.documents.services.preview import preview_document
from plugipay.documents.template_config import CONFIGS

router = Router("Templates", resource="template")

Kind = Literal["invoice", "receipt", "checkout"]
Name = Annotated[str, Text(templates.MAX_NAME_LENGTH, required=True)]
CONFIG_FIELDS = " ".join(
    f"For `{kind}`: {', '.join(f'`{field.alias}`' for field in config.model_fields.values())}."
    for kind, config in CONFIGS.items()
)
# The older SDK calls a config `document`.
CONFIG = Field(None, validation_alias=AliasChoices("config", "document"), description=CONFIG_FIELDS)


class NewTemplate(Body):
    kind: Kind
    name: Name
    config: dict[str, Any] | None = CONFIG
    is_default: StrictBool = False


class TemplateChanges(Body):
    name: Name | None = None
    config: dict[str, Any] | None = CONFIG


class TemplateCopy(Body):
    name: Name | None = None


class TemplatePreview(Body):
    read_only = frozenset({"sampleData"})

    kind: Kind
    config: dict[str, Any] | None = Field(None, description=CONFIG_FIELDS)
    document: dict[str, Any] | None = Field(
        None,
        description="The older SDK's name for `config`. With it, the answer is `{html}` in the envelope.",
    )


class TemplateQuery(Query):
    kind: Kind | None = None


class TemplateObject(Shape):
    id: str
    accountId: str
    kind: str
    name: str
    isDefault: bool
    config: dict[str, Any]
    createdAt: Timestamp
    updatedAt: Timestamp


@router.route("GET", "/templates")
def list_templates(call: Call, query: TemplateQuery) -> Page[TemplateObject]:
    """List templates."""
    found = filter_given(Template.within(call.tenant), kind=query.kind).order_by("id")
    return Page.whole(map(_template_object, found))


@router.route("POST", "/templates", status=201)
def create(call: Call, body: NewTemplate) -> TemplateObject:
    """Create a template.

    `showTax` and `taxRate` are kept but change nothing: PPN is set at `/checkout/settings`.
    """
    template = templates.create_template(
        call.tenant,
        kind=body.kind,
        name=body.name,
        config=body.config or {},
        is_default=body.is_default,
        actor=call.actor,
    )
    return _template_object(template)


@router.route(
    "POST", "/templates/preview", produces=(HTML, "application/json"), scopes=("plugipay:template:read",)
)
def preview(call: Call, body: TemplatePreview) -> HttpResponse:
    """Preview a config.

    Renders sample figures under your brand, and saves nothing.
    """
    document = preview_document(
        call.tenant.workspace, body.kind, body.config or body.document or {}, is_test=call.tenant.is_test
    )
    if body.document is not None:
        return Reply(200, {"html": render_html(document)}).response()
    return html_response(document)


@router.route("GET", "/templates/{template_id}")
def retrieve(call: Call, template_id: str) -> TemplateObject:
    """Retrieve a template."""
    return _template_object(Template.find(call.tenant, template_id))


@router.route("PATCH", "/templates/{template_id}")
def update(call: Call, template_id: str, body: TemplateChanges) -> TemplateObject:
    """Update a template.

    A given `config` replaces the whole of the old one.
    """
    template = templates.update_template(
        call.tenant, template_id, name=body.name, config=body.config, actor=call.actor
    )
    return _template_object(template)


@router.route("POST", "/templates/{template_id}/make-default")
def make_default(call: Call, template_id: str) -> TemplateObject:
    """Make a template its kind's default."""
    return _template_object(templates.make_default_template(call.tenant, template_id, actor=call.actor))


@router.route("POST", "/templates/{template_id}/duplicate", status=201)
def duplicate(call: Call, template_id: str, body: TemplateCopy) -> TemplateObject:
    """Duplicate a template."""
    return _template_object(
        templates.duplicate_template(call.tenant, template_id, name=body.name, actor=call.actor)
    )


@router.route("DELETE", "/templates/{template_id}")
def delete(call: Call, template_id: str) -> Deleted:
    """Delete a template.

    Issued documents do not change. Drafts that used it fall back to the default.
    """
    templates.delete_template(call.tenant, template_id, actor=call.actor)
    return {"id": template_id, "deleted": True}


def _template_object(template: Template) -> TemplateObject:
    return {
        "id": template.id,
        "accountId": template.workspace_id,
        "kind": template.kind,
        "name": template.name,
        "isDefault": template.is_default,
        "config": template.config,
        "createdAt": iso(template.created_at),
        "updatedAt": iso(template.updated_at),
    }
