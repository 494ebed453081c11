import time

# Long, since a busy machine may take a minute to start an installation. It only ends a run that has failed.
PATIENCE_SECONDS = 180


def until(check, what, *, pause=0.05):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what() if callable(what) else what}."
        time.sleep(pause)
    return value
