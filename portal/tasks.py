from plugipay.core.celery import HOURLY, periodic
from portal.services.links import prune_links

periodic("portal.prune_links", seconds=HOURLY)(prune_links)
