from invoices.models import Invoice
from payments.models import Attempt, SavedMethod
from plugipay.core.hooks import Hook

# A saved method was declined, while its invoice is still locked.
charge_failed: Hook[[Invoice, Attempt], None] = Hook()
# A customer saved a card while paying; their row is locked.
card_saved: Hook[[Attempt, SavedMethod], None] = Hook()
