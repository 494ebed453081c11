from django.db import models


class Customer(models.Model):
    name = models.CharField(max_length=255)

    def __str__(self) -> str:
        return self.name


class Invoice(models.Model):
    """The fields of the published invoice object."""

    customer = models.ForeignKey(Customer, models.PROTECT)
    subscription_id = models.CharField(max_length=40, null=True, blank=True)
    status = models.CharField(max_length=15, default="draft")
    currency = models.CharField(max_length=3)
    subtotal = models.BigIntegerField(editable=False)
    discount = models.BigIntegerField(default=0)
    tax = models.BigIntegerField(default=0)
    total = models.BigIntegerField(editable=False)
    amount_paid = models.BigIntegerField(default=0, editable=False)
    amount_due = models.BigIntegerField(editable=False)
    due_at = models.DateTimeField(null=True, blank=True)
    issued_at = models.DateTimeField(auto_now_add=True)
    paid_at = models.DateTimeField(null=True, editable=False)
    voided_at = models.DateTimeField(null=True, editable=False)
    collection_attempts = models.IntegerField(default=0, editable=False)
    metadata = models.JSONField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return str(self.pk)


class Line(models.Model):
    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="lines")
    description = models.CharField(max_length=255)
    quantity = models.BigIntegerField()
    unit_amount = models.BigIntegerField()
    amount = models.BigIntegerField(editable=False)
    price_id = models.CharField(max_length=40, null=True, editable=False)
    metadata = models.JSONField(null=True, blank=True)

    def __str__(self) -> str:
        return self.description
