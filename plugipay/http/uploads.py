from typing import Any

from django.core.files.uploadhandler import TemporaryFileUploadHandler


class ScratchFileHandler(TemporaryFileUploadHandler):
    """Django ends a scratch file's name as the upload's ends, which may be longer than the disk allows."""

    def new_file(self, field_name: str, file_name: str, *details: Any, **options: Any) -> None:
        super().new_file(field_name, "upload", *details, **options)
        self.file.name = file_name
