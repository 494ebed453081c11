from invoices.models import Invoice
from plugipay.core.hooks import Hook

# After any saved change, while the invoice is still locked.
invoice_changed: Hook[[Invoice], None] = Hook()
