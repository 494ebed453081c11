from plugipay.runtime.mail_check import mail_warning


def test_a_sender_without_a_real_domain_is_warned_of(settings):
    settings.MAIL_IS_DELIVERED = True
    refused = ["billing@127.0.0.1", "billing@::1", "billing@localhost", "billing@kasir.local", "billing"]
    accepted = ["billing@senja.co.id", "Studio Senja <billing@88senja.example>"]

    warned = []
    for sender in refused + accepted:
        settings.DEFAULT_FROM_EMAIL = sender
        if mail_warning():
            warned.append(sender)

    assert warned == refused
