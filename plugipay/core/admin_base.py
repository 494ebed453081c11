"""What every admin screen shares: nothing is deleted, and values are shown as people read them."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import flatten_fieldsets
from django.db.models import Model
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import URLPattern, reverse
from django.utils.html import format_html

from plugipay.core.money import format_money

Column = Callable[[Any], object]


class UndeletableAdmin(admin.ModelAdmin):
    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return [url for url in super().get_urls() if not (url.name or "").endswith("_delete")]


class RecordAdmin(UndeletableAdmin):
    """Rows that only services write. Django's change permission allows their actions, never an edit."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_act_permission(self, request: HttpRequest) -> bool:
        return super().has_change_permission(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> list[Any]:
        return flatten_fieldsets(self.fieldsets) if self.fieldsets else list(self.fields or ())


def column(name: str, label: str, show: Column, *, sortable: bool = True) -> Any:
    """A field for a list or a detail page. Its name becomes the CSS class `field-<name>`."""

    def cell(row: Model) -> object:
        return "-" if getattr(row, name) is None else show(row)

    cell.__name__ = name
    return admin.display(description=label, ordering=name if sortable else None)(cell)


def money(name: str, label: str) -> Any:
    return column(name, label, lambda row: amount(getattr(row, name), row.currency))


def moment(name: str, label: str) -> Any:
    return column(name, label, lambda row: when(getattr(row, name)))


def badge(name: str) -> Any:
    def show(row: Model) -> str:
        label = getattr(row, f"get_{name}_display")()
        return format_html('<span class="badge badge-{}">{}</span>', getattr(row, name), label)

    return column(name, name, show)


def json_block(name: str, label: str) -> Any:
    def show(row: Model) -> str:
        value = getattr(row, name)
        return format_html("<pre>{}</pre>", json.dumps(value, indent=2, ensure_ascii=False)) if value else "-"

    return column(name, label, show, sortable=False)


def amount(value: int, currency: str) -> str:
    return format_html('<span class="amount">{}</span>', format_money(value, currency))


def when(value: datetime | None) -> str:
    return format_html("<time>{}</time>", f"{value.astimezone(UTC):%d %b %Y, %H:%M}") if value else "-"


def link(row: Model) -> str:
    url = reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", args=[row.pk])
    return format_html('<a href="{}">{}</a>', url, row)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return render_to_string("admin/related_table.html", {"headings": headings, "rows": list(rows)})


def section(title: str, field: Any) -> Any:
    """A fieldset that holds one table."""
    return title, {"fields": [field], "classes": ["related"]}
