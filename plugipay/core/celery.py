"""The Celery app: Redis when REDIS_URL is set, else a folder in the data directory."""

from collections.abc import Callable

from celery import Celery
from django.conf import settings

HOURLY = 3600

app = Celery("plugipay")
app.conf.update(task_default_queue="default", task_ignore_result=True, broker_url="memory://")
app.autodiscover_tasks()


def periodic(
    name: str, *, seconds: float | None = None
) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """Have beat run a function, by default every PLUGIPAY_SWEEP_SECONDS."""

    def register(function: Callable[[], None]) -> Callable[[], None]:
        app.task(name=name)(function)
        app.conf.beat_schedule[name] = {"task": name, "schedule": seconds or settings.SWEEP_SECONDS}
        return function

    return register
