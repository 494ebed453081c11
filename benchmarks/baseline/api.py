from typing import Any

from django.db import transaction
from rest_framework import pagination, routers, serializers, viewsets

from benchmarks.baseline.models import Invoice, Line


class LineSerializer(serializers.ModelSerializer):
    class Meta:
        model = Line
        exclude = ["invoice"]


class InvoiceSerializer(serializers.ModelSerializer):
    lines = LineSerializer(many=True)

    class Meta:
        model = Invoice
        fields = "__all__"

    @transaction.atomic
    def create(self, validated_data: dict[str, Any]) -> Invoice:
        lines = [
            Line(amount=line["quantity"] * line["unit_amount"], **line)
            for line in validated_data.pop("lines")
        ]
        subtotal = sum(line.amount for line in lines)
        total = subtotal - validated_data.get("discount", 0) + validated_data.get("tax", 0)
        invoice = Invoice.objects.create(subtotal=subtotal, total=total, amount_due=total, **validated_data)
        for line in lines:
            line.invoice = invoice
        Line.objects.bulk_create(lines)
        return invoice


class NewestFirst(pagination.CursorPagination):
    page_size = 20
    ordering = "-id"


class InvoiceViewSet(viewsets.ModelViewSet):
    queryset = Invoice.objects.prefetch_related("lines")
    serializer_class = InvoiceSerializer
    pagination_class = NewestFirst


router = routers.SimpleRouter(trailing_slash=False)
router.register("invoices", InvoiceViewSet)
urlpatterns = router.urls
