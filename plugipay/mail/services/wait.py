from time import monotonic, sleep

from plugipay.core.db.pool import release_connection
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import Tenant

WAIT_SECONDS = 10
POLL_SECONDS = 0.05


def wait_for_outcome(tenant: Tenant, message_id: str) -> Message:
    """Wait, outside any transaction, for the worker. A message still queued afterwards retries by itself."""
    still_queued = Message.within(tenant).filter(id=message_id, status=Message.Status.QUEUED)
    deadline = monotonic() + WAIT_SECONDS
    while still_queued.exists():
        if monotonic() >= deadline:
            still_queued.update(retries=True)
            break
        release_connection()
        sleep(POLL_SECONDS)
    return Message.find(tenant, message_id)
