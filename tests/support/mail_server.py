import pytest

from tests.support.smtp import SmtpServer


@pytest.fixture
def mail_server(settings):
    with SmtpServer() as server:
        settings.MAIL_IS_DELIVERED = True
        settings.EMAIL_BACKEND = "plugipay.mail.backend.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server
