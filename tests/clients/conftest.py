import pytest

from tests.support.published_client import PublishedPackage
from tests.support.smtp import new_address


@pytest.fixture(scope="session")
def current_package():
    with PublishedPackage("forjio-plugipay", "plugipay:PlugipayClient") as package:
        yield package


@pytest.fixture(scope="session")
def older_package():
    with PublishedPackage("plugipay", "plugipay:PlugipayClient") as package:
        yield package


@pytest.fixture(params=["current", "older"])
def package(request):
    return request.getfixturevalue(f"{request.param}_package")


@pytest.fixture
def connect(installation, live_key):
    """A package's client, signing with the test's key unless told otherwise."""
    defaults = {"base_url": installation.url, "key_id": live_key.key_id, "secret": live_key.secret}
    return lambda package, **options: package.client(**{**defaults, **options})


@pytest.fixture
def sdk(connect, package):
    """Each client in turn."""
    return connect(package)


@pytest.fixture
def current_sdk(connect, current_package):
    return connect(current_package)


@pytest.fixture
def customer(sdk):
    return sdk.customers.create(name="Sari Wulandari", email=new_address())


@pytest.fixture
def new_invoice(sdk, customer):
    lines = [{"description": "Kopi Gayo 1 kg", "quantity": 2, "unitAmount": 125_000}]
    defaults = {"customer_id": customer["id"], "currency": "IDR", "lines": lines}
    return lambda **fields: sdk.invoices.create(**{**defaults, **fields})
