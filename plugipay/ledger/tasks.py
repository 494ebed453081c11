from plugipay.core.celery import periodic
from plugipay.ledger.services.totals import fold_totals

periodic("ledger.fold_totals")(fold_totals)
