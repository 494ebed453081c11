import pytest
from django.contrib.auth.models import Permission

from plugipay.workspaces.models import User


@pytest.fixture
def operator(db, client):
    client.force_login(User.objects.create_superuser("ops@plugipay.example"))
    return client


@pytest.fixture
def staff_with(db, client):
    def sign_in(*codenames):
        user = User.objects.create_user("clerk@plugipay.example", is_staff=True)
        user.user_permissions.set(Permission.objects.filter(codename__in=codenames))
        client.force_login(user)
        return client

    return sign_in
