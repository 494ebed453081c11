"""Telling a broker that is down, which workers wait for, from one that they could never use."""

import logging
import ssl

from django.conf import settings
from django.core.management import CommandError
from redis import exceptions

from plugipay.core.celery import PERIODIC_QUEUE, app
from plugipay.runtime.command import cause_of

logger = logging.getLogger(__name__)


def check_broker() -> bool:
    """Whether it answers now. Raises `CommandError` if waiting would not help."""
    try:
        with app.connection_for_write() as connection:
            connection.default_channel.queue_declare(PERIODIC_QUEUE)
    except Exception as error:
        if not _may_pass(_chain(error)):
            broker = "Redis at REDIS_URL" if settings.BROKER_URL else "the broker's folder"
            raise CommandError(f"Workers cannot use {broker}: {cause_of(error)}") from error
        logger.warning("Redis does not answer, so jobs wait until it does: %s", error)
        return False
    return True


def _may_pass(causes: list[BaseException]) -> bool:
    refused = (exceptions.AuthenticationError, ssl.SSLCertVerificationError, FileNotFoundError)
    absent = (exceptions.ConnectionError, exceptions.TimeoutError)
    return any(isinstance(each, absent) for each in causes) and not any(
        isinstance(each, refused) for each in causes
    )


def _chain(error: BaseException) -> list[BaseException]:
    """Kombu wraps the client's error, which wraps the socket's."""
    earlier = error.__cause__ or error.__context__
    return [error, *(_chain(earlier) if earlier else ())]
