from django.urls import re_path

from plugipay.documents.views import accent_stylesheet

urlpatterns = [re_path(r"^accent/(?P<color>[0-9a-f]{6})\.css$", accent_stylesheet, name="accent-stylesheet")]
