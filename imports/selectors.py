from django.db.models import QuerySet

from imports.models import IMPORT_SERIES, Import
from plugipay.core.models import Counter
from plugipay.workspaces.tenancy import Tenant


def imports_made(tenant: Tenant) -> int:
    return (
        Counter.objects.filter(series=tenant.series(IMPORT_SERIES)).values_list("value", flat=True).first()
        or 0
    )


def recent_imports(tenant: Tenant, kind: str) -> QuerySet[Import]:
    return Import.within(tenant).filter(kind=kind).defer("report").order_by("-id")[:10]
