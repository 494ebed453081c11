from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import formats, translation

from dashboard.access import DashboardRequest, View, page
from dashboard.imports.forms import ChoicesForm, UploadForm
from dashboard.roles import Permission
from dashboard.uploads import caps_uploads, upload_was_stopped
from imports.fields import FIELDS
from imports.models import Import
from imports.reading.formats import MAX_BYTES, too_large
from imports.samples import SAMPLES
from imports.selectors import recent_imports
from imports.services.steps import confirm_import, revise_import, start_import
from imports.storage import read_progress

FIGURES = ("quantity", "unit_amount", "tax")


def upload_view(kind: str) -> View:
    @page(get=Permission.BILL, post=Permission.BILL)
    def upload(request: DashboardRequest) -> HttpResponse:
        form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
        if upload_was_stopped(request):
            form.errors["file"] = form.error_class([too_large().message])
        elif form.is_valid():
            file = form.cleaned_data["file"]
            with form.showing_refusals():
                started = start_import(
                    request.tenant, kind, file.name, file.read(), locale=translation.get_language()
                )
                return redirect("dashboard:import", started.id)
        context = {"kind": kind, "form": form, "recent": recent_imports(request.tenant, kind)}
        return render(request, "dashboard/imports/upload.html", context)

    return caps_uploads(upload, MAX_BYTES)


def sample_view(kind: str) -> View:
    @page(get=Permission.BILL)
    def sample(request: DashboardRequest) -> HttpResponse:
        return HttpResponse(
            SAMPLES[kind].encode("utf-8-sig"),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": f'attachment; filename="{kind}-sample.csv"'},
        )

    return sample


@page(get=Permission.BILL, post=Permission.BILL)
def detail(request: DashboardRequest, import_id: str) -> HttpResponse:
    upload = Import.find(request.tenant, import_id)
    form = ChoicesForm(upload, request.POST if request.method == "POST" else None)
    if form.is_valid():
        # What is confirmed must be what was previewed.
        if "confirm" in request.POST and not form.has_changed():
            confirm_import(request.tenant, import_id, actor=request.actor)
        else:
            revise_import(request.tenant, import_id, form.choices())
        return redirect("dashboard:import", import_id)
    context = {"kind": upload.kind, "upload": upload, "report": upload.report, "form": form}
    if upload.is_working:
        context["progress"] = read_progress(import_id)
    elif upload.report:
        context |= _preview(upload.kind, upload.report["preview"])
    return render(request, "dashboard/imports/detail.html", context)


def _preview(kind: str, rows: list[Any]) -> dict[str, Any]:
    fields = [
        field for field in FIELDS[kind] if any(any(row["cells"].get(field.name, {}).values()) for row in rows)
    ]
    return {
        "headings": [(field.label, field.name in FIGURES) for field in fields],
        "preview": [
            (row["row"], [_cell(field.name, **row["cells"][field.name]) for field in fields]) for row in rows
        ],
    }


def _cell(name: str, typed: str, read: str | None) -> dict[str, Any]:
    is_date = name == "due_date"
    if is_date and read:
        read = formats.date_format(date.fromisoformat(read), "j M Y")
    shows_typed = read is None or ((is_date or name in FIGURES) and typed != read)
    return {
        "read": read,
        "typed": typed if shows_typed else "",
        "is_figure": name in FIGURES,
        "is_date": is_date,
    }
