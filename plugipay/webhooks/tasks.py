from celery.bootsteps import StartStopStep
from celery.worker import WorkController

from plugipay.core.celery import HOURLY, app, periodic
from plugipay.core.outbox.jobs import Queue
from plugipay.webhooks.sending.courier import Courier
from plugipay.webhooks.services.prune import prune_webhooks


class CourierStep(StartStopStep):
    """Starts and stops a courier with each worker of the webhooks queue."""

    def include_if(self, worker: WorkController) -> bool:
        return Queue.WEBHOOKS in app.amqp.queues.consume_from

    def create(self, worker: WorkController) -> Courier:
        return Courier()


app.steps["worker"].add(CourierStep)
periodic("webhooks.prune", seconds=HOURLY)(prune_webhooks)
