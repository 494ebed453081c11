from django.urls import URLPattern, URLResolver, include, path

from dashboard.settings.providers import PROVIDERS
from dashboard.settings.views import (
    business,
    domain,
    keys,
    payments,
    providers,
    tax,
    template_editor,
    templates,
)

one_template = [
    path("duplicate", templates.duplicate, name="settings-template-duplicate"),
    path("make-default", templates.make_default, name="settings-template-make-default"),
    path("copy-to-live", templates.copy_to_live, name="settings-template-copy-to-live"),
    path("delete", templates.delete, name="settings-template-delete"),
]

ways_to_be_paid = [
    path("manual", providers.transfers, name="settings-manual"),
    path("manual/off", providers.switch_off, {"kind": "manual"}, name="settings-manual-off"),
    *(
        route
        for kind in PROVIDERS
        for route in (
            path(kind, providers.provider, {"kind": kind}, name=f"settings-{kind}"),
            path(f"{kind}/check", providers.check, {"kind": kind}, name=f"settings-{kind}-check"),
            path(f"{kind}/off", providers.switch_off, {"kind": kind}, name=f"settings-{kind}-off"),
        )
    ),
]

tabs: list[URLPattern | URLResolver] = [
    path("tax", tax.tax, name="settings-tax"),
    path("tax/example", tax.tax_example, name="settings-tax-example"),
    path("payments", payments.payments, name="settings-payments"),
    path("payments/methods", payments.save_methods, name="settings-methods"),
    path("payments/", include(ways_to_be_paid)),
    path("payments/links", payments.save_links, name="settings-links"),
    path("payments/pay-mode", payments.save_pay_mode, name="settings-pay-mode"),
    path("templates", templates.template_list, name="settings-templates"),
    path("templates/auto-send", templates.save_auto_send, name="settings-auto-send"),
    path("templates/new", template_editor.new_template, name="settings-template-new"),
    path("templates/default", template_editor.edit_default, name="settings-template-default"),
    path("templates/preview", template_editor.preview, name="settings-template-preview"),
    path("templates/<slug:template_id>", template_editor.edit_template, name="settings-template"),
    path("templates/<slug:template_id>/", include(one_template)),
    path("domain", domain.domain, name="settings-domain"),
    path("keys", keys.keys, name="settings-keys"),
    path("keys/new", keys.new_key, name="settings-key-new"),
    path("keys/<slug:key_id>/revoke", keys.revoke, name="settings-key-revoke"),
]

urlpatterns = [
    path("dashboard/settings", business.business, name="settings"),
    path("dashboard/settings/", include(tabs)),
]
