import time

PATIENCE_SECONDS = 120


def eventually(check, what="the condition"):
    """The first true value that `check` returns. The limit only ends a test that has already failed."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value
