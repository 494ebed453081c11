"""The Celery app: Redis when REDIS_URL is set, else a folder in the data directory."""

import hmac
import logging
from collections.abc import Callable
from typing import Any

from celery import Celery
from django.apps import apps
from django.conf import settings

logger = logging.getLogger(__name__)

HOURLY = 3600
PERIODIC_QUEUE = "periodic"
REDIS_TIMEOUT_SECONDS = 0.5


def redis_key_prefix() -> str:
    """The same on every machine of an installation, and different for any other that shares its Redis."""
    database = str(settings.DATABASES["default"]["NAME"])
    digest = hmac.digest(settings.SECRET_KEY.encode(), f"plugipay.broker:{database}".encode(), "sha256")
    return f"plugipay:{digest.hex()[:16]}:"


def broker_settings() -> dict[str, Any]:
    if not settings.BROKER_URL:
        return {
            "broker_url": "filesystem://localhost",
            "broker_transport": "plugipay.core.outbox.folder_transport:Transport",
            "broker_transport_options": {"folder": str(settings.DATA_DIR / "broker")},
        }
    return {
        "broker_url": settings.BROKER_URL,
        "broker_transport_options": {
            "global_keyprefix": redis_key_prefix(),
            # A request publishes, so it must learn at once that Redis is gone.
            "max_retries": 0,
            "socket_connect_timeout": REDIS_TIMEOUT_SECONDS,
            "socket_timeout": REDIS_TIMEOUT_SECONDS,
            "socket_keepalive": True,
        },
    }


# No Django fix-up: it would run the system checks in each worker and reconnect for each task.
app = Celery("plugipay", fixups=[])
app.set_default()
app.add_defaults(broker_settings)
app.conf.update(
    task_default_queue="default",
    task_ignore_result=True,
    task_publish_retry=False,
    # One for each web thread, so that none queues behind another's timeout.
    broker_pool_limit=settings.WEB_THREADS,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    worker_cancel_long_running_tasks_on_connection_loss=True,
    worker_enable_remote_control=False,
)
app.autodiscover_tasks(lambda: [config.name for config in apps.get_app_configs()])


def has_room(broker: Celery, queue: str, limit: int) -> bool:
    """Whether the broker answers, and holds fewer than this many untaken messages for the queue."""
    try:
        with broker.connection_for_write() as connection:
            return connection.default_channel.queue_declare(queue).message_count < limit
    except Exception as error:
        # The workers already report a lost broker.
        logger.debug("The broker is unreachable: %s", error)
        return False


def periodic(
    name: str, *, seconds: float | None = None
) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """Have beat run a function when it starts and then, by default, every PLUGIPAY_SWEEP_SECONDS."""

    def register(function: Callable[[], None]) -> Callable[[], None]:
        app.task(name=name)(function)
        app.conf.beat_schedule[name] = {
            "task": name,
            "schedule": seconds or settings.SWEEP_SECONDS,
            "options": {"queue": PERIODIC_QUEUE},
        }
        return function

    return register
