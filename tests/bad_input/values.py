"""Hostile values, by name."""

import json
import struct
import zlib

from tests.support.files import image_bytes

# No field may take these.
UNSTORABLE = {"NUL": "a\0b", "lone surrogate": "a\ud800b", "over-long": "x" * 70_000}
OUT_OF_RANGE_DATES = {
    "year 9999": "9999-12-31",
    "year 9999, west": "9999-12-31T23:59:59-23:59",
    "year 1": "0001-01-01",
    "year 1, east": "0001-01-01T00:00:00+23:59",
}
HUGE_NUMBERS = {
    "2^63": str(2**63),
    "-2^63 - 1": str(-(2**63) - 1),
    "4,000 digits": "9" * 4000,
    "5,000 digits": "9" * 5000,
    "huge exponent": "1e999999999",
}
# Some fields may take these, and then must cope.
AWKWARD = {
    "first day": "1970-01-01",
    "last day": "2999-12-31",
    "tiny exponent": "1e-999999999",
    "not a number": "NaN",
    "other digits": "²٣",
    "line break": "a\r\nb",
    "broken URL": "http://[",
    "empty": "",
}
AWKWARD_JSON = {
    "null": None,
    "true": True,
    "zero": 0,
    "negative": -1,
    "2^31": 2**31,
    "largest amount": 10**15,
    "list": [[]],
    "object": {"a": {}},
}


def as_json(values):
    return {name: json.dumps(value) for name, value in values.items()}


# As JSON text, since Python would not write some of them.
UNSTORABLE_JSON = {
    "NUL in a key": json.dumps({"a\0b": "c"}),
    "NUL in a nested key": json.dumps({"a": [{"b\0": "c"}]}),
    "lone surrogate in a key": json.dumps({"\udfff": "c"}),
    "150 levels": '{"a":' * 150 + "1" + "}" * 150,
    "100,000 levels": "[" * 100_000 + "]" * 100_000,
}


def _chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def _png(side, *chunks):
    """A whole black square, at one bit a pixel."""
    header = _chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
    pixels = _chunk(b"IDAT", zlib.compress(bytes((1 + (side + 7) // 8) * side), 1))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + pixels + _chunk(b"IEND", b"")


def image_bombs():
    """Small files that would unpack to far more."""
    jpeg = bytearray(image_bytes("JPEG"))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5, 65_000, 65_000)
    webp = bytearray(image_bytes("WEBP"))
    struct.pack_into("<HH", webp, webp.index(b"\x9d\x01\x2a") + 3, 16_383, 16_383)
    packed = zlib.compress(bytes(2**24), 1)
    return {
        "PNG of 64 megapixels": _png(8000),
        "PNG of 196 megapixels": _png(14_000),
        "PNG with packed text": _png(8, _chunk(b"zTXt", b"note\0\0" + packed)),
        "PNG with a packed colour profile": _png(8, _chunk(b"iCCP", b"note\0\0" + packed)),
        "JPEG of 4,225 megapixels": bytes(jpeg),
        "WebP of 268 megapixels": bytes(webp),
    }


# What follows `name="file";` in a part's header.
FILE_NAMES = {
    "NUL": b'filename="a\0b.png"',
    "encoded NUL": b"filename*=utf-8''a%00b.png",
    "lone surrogate": b"filename*=utf-7''a+2AA-%62.png",
    "not UTF-8": b'filename="a\xed\xa0\x80\xff.png"',
    "unknown charset": b"filename*=bogus''a%62.png",
    "over-long": b'filename="' + b"x" * 800 + b'.png"',
    "over-long ending": b'filename="a.' + "é".encode() * 300 + b'"',
    "a path": b'filename="../../a.png"',
    "only dots": b'filename=".."',
}
MULTIPART = "multipart/form-data; boundary=edge"


def multipart(fields, name, content, file_name=b'filename="a.png"'):
    parts = [f'name="{field}"\r\n\r\n{value}'.encode() for field, value in fields.items()]
    parts.append(f'name="{name}"; '.encode() + file_name + b"\r\n\r\n" + content)
    opening = b"--edge\r\nContent-Disposition: form-data; "
    return b"".join(opening + part + b"\r\n" for part in parts) + b"--edge--\r\n"
