from django.apps import apps

from plugipay.workspaces.models import ApiKey, TenantModel


def rows_of(merchant):
    """Every row of the merchant's workspace and mode, by model. Keys are left out: using one changes it."""
    tenant = merchant.tenant
    return {
        model._meta.label: list(model.within(tenant).order_by("pk").values())
        for model in apps.get_models()
        if issubclass(model, TenantModel) and model is not ApiKey
    }
