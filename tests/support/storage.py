from django.db import connection

from plugipay.core.storage.folder import AtomicFileStorage


class WatchedStorage(AtomicFileStorage):
    """Refuses to be used inside a transaction, since in production it may be a bucket across a network."""

    def path(self, name):
        inside = any(not block._from_testcase for block in connection.atomic_blocks)
        assert not inside, f"The storage was asked for {name} inside a transaction."
        return super().path(name)
