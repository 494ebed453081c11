from functools import partial

from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from receipts.models import Receipt
from receipts.services.reissue import reissue_receipt
from tests.support.races import race


def test_simultaneous_reissues_make_one_new_receipt(merchant):
    old, tenant = merchant.receipt(), merchant.tenant
    replacements = race([partial(reissue_receipt, tenant, old["id"], actor=SYSTEM)] * 6)
    assert {receipt.sequence for receipt in replacements} == {2}
    assert (Receipt.within(tenant).count(), find_discrepancies()) == (2, [])
