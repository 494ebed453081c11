"""Settings for in-process tests: a scratch data folder, and nothing from the developer's environment.

PLUGIPAY_TEST_DATABASE_URL and PLUGIPAY_TEST_REDIS_URL move the suite onto PostgreSQL and Redis.
"""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="plugipay-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)

for _name in [name for name in os.environ if name.startswith("PLUGIPAY_") and "_TEST_" not in name]:
    del os.environ[_name]
os.environ.update(
    PLUGIPAY_READ_DOTENV="false",
    PLUGIPAY_DATA_DIR=_scratch,
    DATABASE_URL=os.environ.get("PLUGIPAY_TEST_DATABASE_URL", ""),
    REDIS_URL=os.environ.get("PLUGIPAY_TEST_REDIS_URL", ""),
    EMAIL_URL="",
    PLUGIPAY_DNS_SERVER="off",
    PLUGIPAY_LOG_LEVEL="warning",
    SECRET_KEY="",
    # Nothing listens there. A test that needs a provider starts a fake one.
    **{f"PLUGIPAY_{kind}_URL": "http://127.0.0.1:9" for kind in ("XENDIT", "MIDTRANS", "PAYPAL")},
    # Playwright keeps an event loop running in the test's thread.
    DJANGO_ALLOW_ASYNC_UNSAFE="true",
)

from plugipay.settings import *  # noqa: E402, F403
from plugipay.settings import DATA_DIR, DATABASES, STORAGES  # noqa: E402

# A file, so that threads get connections of their own; a name of its own, so that runs can overlap.
_on_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
DATABASES["default"]["TEST"] = {
    "NAME": str(DATA_DIR / "test.sqlite3") if _on_sqlite else f"test_plugipay_{os.getpid()}"
}

# Nothing listens here: a test runs due jobs itself, with `run_job`.
BROKER_URL = "memory://"
PUBLIC_URL = "http://testserver"
STORAGES["default"] = {"BACKEND": "tests.support.storage.WatchedStorage"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each new test client scans every static file before its first request.
WHITENOISE_AUTOREFRESH = True
