"""Makes the baseline's tables and one customer, then serves it with the product's own gunicorn settings."""

import socket
import sys

from django.apps import apps
from django.core.wsgi import get_wsgi_application
from django.db import connection

from plugipay.runtime.web import WebServer
from plugipay.settings import WEB_PROCESSES, WEB_THREADS

handler = get_wsgi_application()
baseline = apps.get_app_config("baseline")
with connection.schema_editor() as editor:
    for model in baseline.get_models():
        editor.create_model(model)
baseline.get_model("Customer").objects.create(name="Ayu Lestari")
connection.close()

listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
WebServer(listener, handler, processes=WEB_PROCESSES, threads=WEB_THREADS).run()
