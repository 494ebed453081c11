"""Files in an S3 bucket, behaving as those in the data folder do. Needs the `s3` extra."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

from plugipay.core.db.pool import release_connection

IN_MEMORY_BYTES = 8 * 2**20


@contextmanager
def _failing_as_a_disk() -> Iterator[None]:
    # The bucket may hang.
    release_connection()
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        missing = isinstance(error, ClientError) and error.response["Error"].get("Code") == "NoSuchKey"
        raise (FileNotFoundError if missing else OSError)(f"S3: {error}") from error


class BucketStorage(S3Storage):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.endpoint_url:
            # Other services refuse, or store as part of the file, the checksums that Amazon's has added.
            only_if_required = Config(
                request_checksum_calculation="when_required", response_checksum_validation="when_required"
            )
            self.client_config: Config = self.client_config.merge(only_if_required)

    def get_default_settings(self) -> dict[str, Any]:
        return super().get_default_settings() | {
            # A request may be waiting.
            "client_config": Config(connect_timeout=3, read_timeout=15, retries={"total_max_attempts": 2}),
            "transfer_config": TransferConfig(use_threads=False),
        }

    def names(self) -> Iterator[str]:
        prefix = f"{self.location}/" if self.location else ""
        with _failing_as_a_disk():
            for stored in self.bucket.objects.filter(Prefix=prefix):
                if not stored.key.endswith("/"):
                    yield stored.key.removeprefix(prefix)

    @_failing_as_a_disk()
    def _open(self, name: str, mode: str = "rb") -> File:
        """In one request, so that a file cannot vanish between being opened and read."""
        body = self.bucket.Object(self._normalize_name(name)).get()["Body"]
        copy = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        shutil.copyfileobj(body, copy)
        copy.seek(0)
        return File(copy, name)

    _save = _failing_as_a_disk()(S3Storage._save)
    delete = _failing_as_a_disk()(S3Storage.delete)
    exists = _failing_as_a_disk()(S3Storage.exists)
    listdir = _failing_as_a_disk()(S3Storage.listdir)
