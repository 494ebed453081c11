"""Django settings. Everything an operator may change comes from the environment or `.env`."""

import sys
from ipaddress import ip_network
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext

from plugipay.config.environment import Environment
from plugipay.config.logs import logging_settings
from plugipay.config.secret_key import read_or_create_secret_key

django_stubs_ext.monkeypatch()

env = Environment()
if env.bool("PLUGIPAY_READ_DOTENV", default=True) and Path(".env").is_file():
    env.read_env(".env")

PACKAGE_DIR = Path(__file__).resolve().parent
# Holds templates, static files and translations: the checkout or, in the wheel, this package.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates" / "base.html").exists() else PACKAGE_DIR.parent
DATA_DIR = Path(env.str("PLUGIPAY_DATA_DIR", default="data")).expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

# When it is not set, `up` and `web` replace it with the address that they serve.
PUBLIC_URL_IS_SET = bool(env.str("PLUGIPAY_PUBLIC_URL", default=""))
PUBLIC_URL = (env.str("PLUGIPAY_PUBLIC_URL", default="") or "http://127.0.0.1:8000").rstrip("/")
REDIS_URL = env.redis_url("REDIS_URL")
# Empty means a folder in the data directory.
BROKER_URL = REDIS_URL
RATE_LIMIT = env.int("PLUGIPAY_RATE_LIMIT", default=500)
PAGE_RATE_LIMIT = env.int("PLUGIPAY_PAGE_RATE_LIMIT", default=120)
SWEEP_SECONDS = env.number("PLUGIPAY_SWEEP_SECONDS", default=30)
ALLOW_PRIVATE_URLS = env.bool("PLUGIPAY_ALLOW_PRIVATE_URLS", default=False)
WEB_PROCESSES = env.int("PLUGIPAY_WEB_PROCESSES", default=2)
WEB_THREADS = env.int("PLUGIPAY_WEB_THREADS", default=32)
WEB_CONNECTIONS = env.int("PLUGIPAY_WEB_CONNECTIONS", default=10)

SECRET_KEY_FILE = DATA_DIR / "secret_key"
SECRET_KEY_IS_SET = bool(env.str("SECRET_KEY", default=""))
SECRET_KEY = env.str("SECRET_KEY", default="") or read_or_create_secret_key(SECRET_KEY_FILE)
SECRET_KEY_FALLBACKS = [key.strip() for key in env.list("SECRET_KEY_FALLBACKS", default=[])]
METRICS_TOKEN = env.str("PLUGIPAY_METRICS_TOKEN", default="")

DEBUG = False
# Links are built from PUBLIC_URL, never from the Host header.
ALLOWED_HOSTS = ["*"]
_public = urlsplit(PUBLIC_URL)
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _public.scheme == "https"
SECURE_SSL_HOST = _public.netloc
SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if SECURE_SSL_REDIRECT else 0
# HSTS for subdomains, and preloading, would bind hosts that are not ours to decide for.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

INSTALLED_APPS = [
    "plugipay.core",
    "plugipay.workspaces",
    "plugipay.api",
    "plugipay.webhooks",
    "plugipay.customers",
    "plugipay.ledger",
    "plugipay.documents",
    "plugipay.mail",
    "receipts",
    "invoices",
    "payments",
    "business",
    "subscriptions",
    "receivables",
    "portal",
    "imports",
    "dashboard",
    "dashboard.accounts",
    "dashboard.developers",
    "plugipay.runtime",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django_htmx",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "plugipay.http.middleware.https_behind_proxy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "plugipay.http.middleware.request_id",
    "plugipay.http.middleware.content_security_policy",
    "plugipay.http.middleware.BusyDatabase",
    "dashboard.accounts.sessions.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "plugipay.http.nul.ReplaceNul",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]

ROOT_URLCONF = "plugipay.urls"
WSGI_APPLICATION = "plugipay.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

# Database

_database_url = env.service_url("DATABASE_URL", env.DB_SCHEMES, example="postgres://user:password@host/name")
DATABASES = {"default": env.db_url_config(_database_url or "sqlite://:memory:")}
if not _database_url:
    DATABASES["default"]["NAME"] = DATA_DIR / "plugipay.sqlite3"
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # SQLite has no row locks: taking the write lock at BEGIN stands in for all of them.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
elif DATABASES["default"]["ENGINE"].endswith(("postgresql", "postgis")):
    DATABASES["default"]["ENGINE"] = "plugipay.core.db.postgresql"
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
# On PostgreSQL, web servers and workers replace these with a pool: see `core.db.pool`.
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# People

AUTH_USER_MODEL = "workspaces.User"
LOGIN_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/dashboard"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGOUT_REDIRECT_URL = LOGIN_URL
ACCOUNT_ADAPTER = "dashboard.accounts.adapters.AccountAdapter"
MFA_ADAPTER = "dashboard.accounts.adapters.TwoStepAdapter"
_forms = "dashboard.accounts.sign_in_forms"
ACCOUNT_FORMS = {
    "login": f"{_forms}.LoginForm",
    "reauthenticate": f"{_forms}.ReauthenticateForm",
    "change_password": f"{_forms}.ChangePasswordForm",
    "reset_password": f"{_forms}.ResetPasswordForm",
    "reset_password_from_key": f"{_forms}.NewPasswordForm",
}
MFA_FORMS = {
    "authenticate": f"{_forms}.CodeForm",
    "reauthenticate": f"{_forms}.ConfirmWithCodeForm",
    "activate_totp": f"{_forms}.ActivateForm",
}
MFA_TOTP_ISSUER = "Plugipay"
# A phone's clock may be half a minute out.
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True
# allauth's own would copy the address to a second table, where it would outlive a change of address.
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "django.contrib.auth.tokens.PasswordResetTokenGenerator"
PASSWORD_RESET_TIMEOUT = 2 * 3600
ACCOUNT_RATE_LIMITS = {
    "login": "120/m/ip",
    "login_failed": "20/5m/ip,5/5m/key",
    "reset_password": "20/5m/ip,3/5m/key",
}
# Attempts are counted in the database, so that every process sees them and a restart forgets none.
CACHES: dict[str, dict[str, object]] = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "plugipay_cache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}
# When workers were last seen at work. SQLite means one machine, and a lock that a pulse must not wait for.
CACHES["pulses"] = {**CACHES["default"], "KEY_PREFIX": "pulse", "TIMEOUT": None}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    CACHES["pulses"].update(
        BACKEND="django.core.cache.backends.filebased.FileBasedCache", LOCATION=DATA_DIR / "pulses"
    )
TRUSTED_PROXIES = env.list(
    "PLUGIPAY_TRUSTED_PROXIES", cast=lambda proxy: ip_network(proxy.strip(), strict=False), default=[]
)
OPEN_SIGNUP = env.bool("PLUGIPAY_OPEN_SIGNUP", default=False)
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("id", "Bahasa Indonesia")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

# Files

# The invoice editor sends four fields for each of up to 1,000 lines, percent-encoded.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_MEMORY_SIZE = 4 * 1024 * 1024
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "plugipay.http.uploads.ScratchFileHandler",
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# Served straight from their folder, so that there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"
STORAGES: dict[str, dict[str, object]] = {
    "default": {"BACKEND": "plugipay.core.storage.folder.AtomicFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
_s3_secret = env.str("PLUGIPAY_S3_SECRET_ACCESS_KEY", default="")
if _bucket := env.str("PLUGIPAY_S3_BUCKET", default=""):
    STORAGES["default"] = {
        "BACKEND": "plugipay.core.storage.s3.BucketStorage",
        "OPTIONS": {
            "bucket_name": _bucket,
            "location": env.str("PLUGIPAY_S3_PREFIX", default="").strip("/"),
            "endpoint_url": env.str("PLUGIPAY_S3_ENDPOINT_URL", default="") or None,
            "region_name": env.str("PLUGIPAY_S3_REGION", default="") or None,
            "access_key": env.str("PLUGIPAY_S3_ACCESS_KEY_ID", default="") or None,
            "secret_key": _s3_secret or None,
        },
    }

# Mail. Without EMAIL_URL it is kept in the database and not delivered.

_email_url = env.service_url("EMAIL_URL", env.EMAIL_SCHEMES, example="smtp+tls://user:password@host:587")
MAIL_IS_DELIVERED = bool(_email_url)
EMAIL_SCHEME = urlsplit(_email_url).scheme
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
if MAIL_IS_DELIVERED:
    _backend = "plugipay.mail.backend.EmailBackend" if EMAIL_SCHEME.startswith("smtp") else None
    vars().update(env.email_url_config(_email_url, _backend))
EMAIL_TIMEOUT = 20
TEST_MAIL_LIMIT = env.int("PLUGIPAY_TEST_MAIL_LIMIT", default=50)
DEFAULT_FROM_EMAIL = env.str("PLUGIPAY_FROM_EMAIL", default=f"billing@{_public.hostname}")
# For verifying merchants' own sender domains.
DNS_SERVER = env.str("PLUGIPAY_DNS_SERVER", default="") or "system"
SPF_INCLUDE = env.str("PLUGIPAY_SPF_INCLUDE", default="")
DKIM_CNAMES = env.dict("PLUGIPAY_DKIM_CNAMES", default={})

# Each replaces all of a payment provider's base URLs.
PROVIDER_URLS = {
    kind: env.str(f"PLUGIPAY_{kind.upper()}_URL", default="").rstrip("/")
    for kind in ("xendit", "midtrans", "paypal")
}

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "plugipay.api.authentication.BearerAuthentication",
        "plugipay.api.authentication.SignatureAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["plugipay.api.permissions.HasScopes"],
    "DEFAULT_THROTTLE_CLASSES": [
        "plugipay.api.throttling.LinkThrottle",
        "plugipay.api.throttling.WorkspaceThrottle",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "plugipay.api.negotiation.AlwaysJSON",
    "DEFAULT_PARSER_CLASSES": ["plugipay.api.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["plugipay.api.renderers.EnvelopeRenderer"],
    "DEFAULT_PAGINATION_CLASS": "plugipay.api.paging.KeysetPagination",
    "EXCEPTION_HANDLER": "plugipay.api.exceptions.exception_handler",
    "UNAUTHENTICATED_USER": None,
}

# Logs

_log_format = env.str("PLUGIPAY_LOG_FORMAT", default="").lower() or (
    "text" if sys.stderr.isatty() else "json"
)
_passwords = [
    DATABASES["default"].get("PASSWORD"),
    vars().get("EMAIL_HOST_PASSWORD"),
    urlsplit(REDIS_URL).password,
]
LOGGING = logging_settings(
    style=_log_format,
    level=env.str("PLUGIPAY_LOG_LEVEL", default="").lower()
    or ("info" if _log_format == "json" else "warning"),
    secrets=[
        SECRET_KEY,
        *SECRET_KEY_FALLBACKS,
        METRICS_TOKEN,
        _s3_secret,
        *map(str, filter(None, _passwords)),
    ],
)
