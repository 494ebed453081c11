from plugipay.api.idempotency import prune_expired_records
from plugipay.core.celery import HOURLY, periodic

periodic("api.prune_idempotency_records", seconds=HOURLY)(prune_expired_records)
