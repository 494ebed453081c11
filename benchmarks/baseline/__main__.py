"""Makes the baseline's tables and one customer, then serves it with the product's own gunicorn settings."""

import sys

import django
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

import plugipay.settings

django.setup()
# What the product's web server reads, some of it on import.
for name in ("BROKER_URL", "DATA_DIR", "PUBLIC_URL_IS_SET", "SWEEP_SECONDS", "WEB_PROCESSES", "WEB_THREADS"):
    setattr(settings, name, getattr(plugipay.settings, name))

from benchmarks.baseline.models import Customer, Invoice, Line  # noqa: E402
from plugipay.runtime.web import WebServer, listen  # noqa: E402

with connection.schema_editor() as editor:
    for model in (Customer, Invoice, Line):
        editor.create_model(model)
Customer.objects.create(name="Ayu Lestari")
connection.close()

WebServer(listen("127.0.0.1", int(sys.argv[1])), WSGIHandler()).run()
