from typing import Annotated, Any, Literal

from django.http import HttpResponse
from pydantic import AliasChoices, Field, StrictBool
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Text
from plugipay.api.inputs import Body, Query
from plugipay.api.operations import operation
from plugipay.api.paging import Page
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.shapes import Deleted, Shape, Timestamp
from plugipay.core.times import iso
from plugipay.documents.downloads import HTML, html_response
from plugipay.documents.models import Template
from plugipay.documents.rendering.html import render_html
from plugipay.documents.services import templates
from plugipay.documents.services.preview import preview_document
from plugipay.documents.template_config import CONFIGS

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


class TemplateViewSet(ApiViewSet):
    tag = "Templates"
    resources = ("template",)
    lookup_url_kwarg = "template_id"

    @operation(Page[TemplateObject])
    def list(self, request: ApiRequest, query: TemplateQuery) -> Response:
        """List templates."""
        found = filter_given(Template.within(request.tenant), kind=query.kind).order_by("id")
        return Response(Page.whole(map(_template_object, found)))

    @operation(TemplateObject, status=201)
    def create(self, request: ApiRequest, body: NewTemplate) -> Response:
        """Create a template.

        `showTax` and `taxRate` are kept but change nothing: PPN is set at `/checkout/settings`.
        """
        template = templates.create_template(
            request.tenant,
            kind=body.kind,
            name=body.name,
            config=body.config or {},
            is_default=body.is_default,
            actor=request.actor,
        )
        return Response(_template_object(template), status=201)

    @action(detail=False, methods=["post"], required_scopes=("plugipay:template:read",))
    @operation(produces=(HTML, "application/json"))
    def preview(self, request: ApiRequest, body: TemplatePreview) -> HttpResponse:
        """Preview a config.

        Renders sample figures under your brand, and saves nothing.
        """
        document = preview_document(
            request.tenant.workspace,
            body.kind,
            body.config or body.document or {},
            is_test=request.tenant.is_test,
        )
        if body.document is not None:
            return Response({"html": render_html(document)})
        return html_response(document)

    @operation(TemplateObject)
    def retrieve(self, request: ApiRequest, template_id: str) -> Response:
        """Retrieve a template."""
        return Response(_template_object(Template.find(request.tenant, template_id)))

    @operation(TemplateObject)
    def partial_update(self, request: ApiRequest, template_id: str, body: TemplateChanges) -> Response:
        """Update a template.

        A given `config` replaces the whole of the old one.
        """
        template = templates.update_template(
            request.tenant, template_id, name=body.name, config=body.config, actor=request.actor
        )
        return Response(_template_object(template))

    @action(detail=True, methods=["post"], url_path="make-default")
    @operation(TemplateObject)
    def make_default(self, request: ApiRequest, template_id: str) -> Response:
        """Make a template its kind's default."""
        template = templates.make_default_template(request.tenant, template_id, actor=request.actor)
        return Response(_template_object(template))

    @action(detail=True, methods=["post"])
    @operation(TemplateObject, status=201)
    def duplicate(self, request: ApiRequest, template_id: str, body: TemplateCopy) -> Response:
        """Duplicate a template."""
        template = templates.duplicate_template(
            request.tenant, template_id, name=body.name, actor=request.actor
        )
        return Response(_template_object(template), status=201)

    @operation(Deleted)
    def destroy(self, request: ApiRequest, template_id: str) -> Response:
        """Delete a template.

        Issued documents do not change. Drafts that used it fall back to the default.
        """
        templates.delete_template(request.tenant, template_id, actor=request.actor)
        return Response(Deleted(id=template_id, deleted=True))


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
