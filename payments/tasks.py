from payments.services.callbacks import prune_callbacks
from payments.services.end_session import expire_sessions
from payments.services.polling import queue_due_checks
from plugipay.core.celery import HOURLY, periodic

periodic("payments.poll")(queue_due_checks)
periodic("payments.expire_sessions")(expire_sessions)
periodic("payments.prune_callbacks", seconds=HOURLY)(prune_callbacks)
