from dashboard.accounts.mail import mail_invitation, mail_password_reset

__all__ = ["mail_invitation", "mail_password_reset"]
