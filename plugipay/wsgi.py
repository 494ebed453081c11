import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from plugipay.core.db.pool import use_pool
from plugipay.http.content_type import with_safe_content_type

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "plugipay.settings")

application = with_safe_content_type(get_wsgi_application())
use_pool(settings.WEB_CONNECTIONS)
