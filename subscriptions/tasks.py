from plugipay.core.celery import periodic
from subscriptions.services.run import queue_due_subscriptions

periodic("subscriptions.queue_due")(queue_due_subscriptions)
