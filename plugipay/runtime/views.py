from dataclasses import asdict

from django.conf import settings
from django.db import Error
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from plugipay.runtime.outbox_gauges import outbox_gauges
from plugipay.runtime.overdue import overdue_work

METRICS = {
    "backlog": "Jobs that are due and that no worker has taken.",
    "age_seconds": "How long the oldest of the backlog has been due.",
    "retrying": "Jobs that have failed and will be tried again.",
    "failed": "Jobs that have failed for good. Of webhook deliveries, those of the last hour.",
}


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Ready means that the database answers. Writes succeed without the broker or any worker."""
    try:
        outbox = {queue: asdict(gauges) for queue, gauges in outbox_gauges().items()}
        overdue = overdue_work()
    except Error:
        return JsonResponse({"status": "database_unreachable"}, status=503)
    return JsonResponse({"status": "work_overdue" if overdue else "ok", "overdue": overdue, "outbox": outbox})


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    if not constant_time_compare(
        request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"
    ):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    outbox, lines = outbox_gauges(), []
    for gauge, meaning in METRICS.items():
        name = f"plugipay_outbox_{gauge}"
        lines += [f"# HELP {name} {meaning}", f"# TYPE {name} gauge"]
        lines += [f'{name}{{queue="{queue}"}} {getattr(gauges, gauge)}' for queue, gauges in outbox.items()]
    lines += [
        "# HELP plugipay_work_overdue How many kinds of work are overdue because no worker takes them.",
        "# TYPE plugipay_work_overdue gauge",
        f"plugipay_work_overdue {len(overdue_work())}",
    ]
    return HttpResponse("\n".join(lines) + "\n", content_type="text/plain; version=0.0.4; charset=utf-8")
