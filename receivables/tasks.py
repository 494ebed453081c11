from django.conf import settings

from plugipay.core.celery import periodic
from receivables.services.remind import send_due_reminders

# Reminders go by the day, so they can wait longer than other sweeps.
periodic("receivables.send_reminders", seconds=settings.SWEEP_SECONDS * 10)(send_due_reminders)
