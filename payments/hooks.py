from invoices.models import Invoice
from payments.models import Attempt
from plugipay.core.hooks import Hook

# A saved method was declined, while its invoice is still locked.
charge_failed: Hook[[Invoice, Attempt], None] = Hook()
