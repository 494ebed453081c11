from django.urls import path

from portal.rights import Action
from portal.views import cards, documents, overview, statement, subscriptions

app_name = "portal"

# `plugipay.config.redaction` keeps whatever follows this prefix out of the log.
HOME = "portal/<slug:token>"
SUBSCRIPTION = f"{HOME}/subscriptions/<slug:subscription_id>"

urlpatterns = [
    path(HOME, overview.home, name="home"),
    path(f"{HOME}/invoices", documents.invoices, name="invoices"),
    path(f"{HOME}/receipts", documents.receipts, name="receipts"),
    path(f"{HOME}/credit-notes", documents.credit_notes, name="credit-notes"),
    path(f"{HOME}/credit-notes/<slug:credit_note_id>.pdf", documents.credit_note_pdf, name="credit-note"),
    path(f"{HOME}/statement", statement.statement, name="statement"),
    path(f"{HOME}/cards/<slug:card_id>/use", cards.use, name="card-use"),
    path(f"{HOME}/cards/<slug:card_id>/remove", cards.remove, name="card-remove"),
    path(f"{SUBSCRIPTION}/card", subscriptions.card, name="card"),
    path(f"{SUBSCRIPTION}/plans", subscriptions.plans, name="plans"),
    path(
        f"{SUBSCRIPTION}/plans/<slug:price_id>",
        subscriptions.confirm,
        {"action": Action.SWITCH},
        name="switch",
    ),
    *(
        path(f"{SUBSCRIPTION}/{action}", subscriptions.confirm, {"action": action}, name=action.value)
        for action in (Action.CANCEL, Action.KEEP, Action.PAUSE, Action.RESUME)
    ),
]
