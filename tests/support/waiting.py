import time

# Long, since a busy machine may take a minute to start an installation.
PATIENCE_SECONDS = 180


def eventually(check, what="the condition", *, pause=0.05):
    """The first true value that `check` returns. The limit only ends a test that has already failed."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause)
    return value
