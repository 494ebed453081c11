"""Runs in a published client's environment, and makes the calls that `published_client` sends it."""

import pickle
import pkgutil
import sys
import traceback
from functools import cache, reduce


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if hasattr(value, "has_more"):
        return {name: plain(item) for name, item in vars(value).items()}
    return getattr(value, "raw", value)


@cache
def client(**options):
    return pkgutil.resolve_name(sys.argv[1])(**options)


def answer(options, path, args, kwargs):
    try:
        return "returned", plain(reduce(getattr, path, client(**options))(*args, **kwargs))
    except Exception as error:
        if hasattr(error, "status") and hasattr(error, "code"):
            return "refused", (error.status, error.code, str(error), getattr(error, "request_id", None))
        return "crashed", traceback.format_exc()


if __name__ == "__main__":
    while sys.stdin.buffer.peek(1):
        pickle.dump(answer(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.buffer.flush()
