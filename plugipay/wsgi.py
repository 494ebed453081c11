import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from plugipay.core.content_type import with_safe_content_type
from plugipay.core.pool import use_pool

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "plugipay.settings")

application = with_safe_content_type(get_wsgi_application())
use_pool(settings.WEB_CONNECTIONS)
