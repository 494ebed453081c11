"""Reading images that people upload."""

import hashlib
import io
import re
from dataclasses import dataclass

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _
from PIL import Image, ImageFile, ImageOps

from plugipay.core.errors import InvalidInput, TooLarge

MAX_IMAGE_BYTES = 5 * 2**20
MAX_PIXELS = 50_000_000
LONGEST_SIDE = 1600
IMAGE_NAME_PATTERN = r"[0-9a-f]{64}\.(?:png|jpg)"
CONTENT_TYPES = {"png": "image/png", "jpg": "image/jpeg"}


@dataclass(frozen=True)
class CleanImage:
    content: bytes
    extension: str


def clean_image(content: bytes, *, field: str = "file") -> CleanImage:
    """Redraw an image upright and at a sensible size, leaving behind its metadata and anything hidden."""
    if len(content) > MAX_IMAGE_BYTES:
        raise TooLarge(_("The image is larger than the limit of 5 MB."), field=field)
    too_many_pixels = InvalidInput(_("The image is larger than the limit of 50 megapixels."), field=field)
    # Importing WeasyPrint switches this on, which would fill in a half-uploaded image with grey.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "WEBP"]) as original:
            if original.width * original.height > MAX_PIXELS:
                raise too_many_pixels
            return _redraw(original)
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, SyntaxError, ValueError):
        raise InvalidInput(_("This file is not a readable PNG, JPEG or WebP image."), field=field) from None


def _redraw(original: Image.Image) -> CleanImage:
    is_photo = original.format in ("JPEG", "MPO")
    upright = ImageOps.exif_transpose(original)
    if upright.mode == "I;16":
        # Converting 16-bit grey directly clips it to white.
        upright = upright.point(lambda value: value / 256)
    image = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    image.info.clear()
    output = io.BytesIO()
    image.save(output, "JPEG" if is_photo else "PNG", quality=90)
    return CleanImage(output.getvalue(), "jpg" if is_photo else "png")


def store_image(content: bytes, *, field: str = "file") -> str:
    """Keep a public image for good, under a name made from its content."""
    image = clean_image(content, field=field)
    name = f"{hashlib.sha256(image.content).hexdigest()}.{image.extension}"
    default_storage.save(_location(name), ContentFile(image.content))
    return name


def image_exists(name: str) -> bool:
    return default_storage.exists(_location(name))


def read_image(name: str) -> bytes:
    with default_storage.open(_location(name)) as file:
        return file.read()


def image_path(name: str) -> str:
    """Where the image is served."""
    return f"/api/v1/files/{name}"


def _location(name: str) -> str:
    return f"images/{name}"


def uploaded_image_name(url: str, *, field: str) -> str:
    """The image behind an upload's URL. Other URLs are refused: the server fetches nothing for a document."""
    match = re.fullmatch(rf"(?:/api)?/v1/files/({IMAGE_NAME_PATTERN})", url.removeprefix(settings.PUBLIC_URL))
    if match is None:
        raise _not_an_upload(field)
    return match[1]


def require_uploaded(url: str | None, *, field: str) -> None:
    """Asks the storage, so call it outside any transaction."""
    if url and not image_exists(uploaded_image_name(url, field=field)):
        raise _not_an_upload(field)


def _not_an_upload(field: str) -> InvalidInput:
    return InvalidInput(f"{field}: Upload the image at /v1/uploads/image, and pass its `url`.", field=field)
