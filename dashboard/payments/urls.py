from django.urls import include, path

from dashboard.payments.views import cards, links, payments, refunds, review

section = [
    path("review", review.queue, name="review"),
    path("review/<slug:attempt_id>/proof", review.proof, name="transfer-proof"),
    path("review/<slug:attempt_id>/confirm", review.confirm, name="transfer-confirm"),
    path("review/<slug:attempt_id>/reject", review.reject, name="transfer-reject"),
    path("review/<slug:attempt_id>/release", review.release_stalled_charge, name="charge-release"),
    path("refunds/<slug:refund_id>/release", review.release_stalled_refund, name="refund-release"),
    path("refunds", refunds.refund_list, name="refunds"),
    path("refunds/<slug:refund_id>/document.pdf", refunds.refund_pdf, name="refund-pdf"),
    path("links", links.link_list, name="links"),
    path("links/new", links.new_link, name="link-new"),
    path("links/<slug:session_id>", links.link_detail, name="link"),
    path("links/<slug:session_id>/cancel", links.cancel_link, name="link-cancel"),
    path("cards/<slug:token_id>/remove", cards.remove, name="card-remove"),
    path("<slug:payment_id>", payments.payment_detail, name="payment"),
    path("<slug:payment_id>/refund", refunds.new_refund, name="payment-refund"),
    path("<slug:payment_id>/reverse", payments.reverse_mistake, name="payment-reverse"),
    path("<slug:payment_id>/dismiss", review.dismiss, name="payment-dismiss"),
]

urlpatterns = [
    path("dashboard/payments", payments.payment_list, name="payments"),
    path("dashboard/payments/", include(section)),
    path("dashboard/invoices/<slug:invoice_id>/charge", cards.charge, name="invoice-charge"),
]
