from plugipay.mail.services.deliver import deliver_message

__all__ = ["deliver_message"]
