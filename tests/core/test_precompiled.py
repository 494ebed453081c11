from invoices.models import Invoice
from plugipay.core.db.precompiled import precompiled


@precompiled
def invoices_named(*ids):
    return Invoice.unscoped.select_related("workspace").filter(id__in=ids).order_by("sequence")


def fields(row):
    return [getattr(row, field.attname) for field in row._meta.concrete_fields]


def test_it_gives_what_the_orm_gives_for_each_calls_own_arguments(ppn_merchant, django_assert_num_queries):
    first, second = (ppn_merchant.invoice(status, memo="100% 'é'")["id"] for status in ("paid", "draft"))

    for ids in ([first], [second], [second, first], ["%s' OR 1=1 --"]):
        expected = [(fields(row), fields(row.workspace)) for row in invoices_named.__wrapped__(*ids)]
        with django_assert_num_queries(1):
            assert [(fields(row), fields(row.workspace)) for row in invoices_named(*ids)] == expected
