from django.urls import path

from dashboard.developers.views import endpoints, logs

ROOT = "dashboard/developers"
ENDPOINT = f"{ROOT}/endpoints/<slug:endpoint_id>"

urlpatterns = [
    path(ROOT, endpoints.index, name="developers"),
    path(f"{ROOT}/endpoints/new", endpoints.new, name="endpoint-new"),
    path(ENDPOINT, endpoints.detail, name="endpoint"),
    path(f"{ENDPOINT}/edit", endpoints.edit, name="endpoint-edit"),
    path(f"{ENDPOINT}/pause", endpoints.pause, name="endpoint-pause"),
    path(f"{ENDPOINT}/resume", endpoints.resume, name="endpoint-resume"),
    path(f"{ENDPOINT}/delete", endpoints.delete, name="endpoint-delete"),
    path(f"{ENDPOINT}/rotate", endpoints.rotate, name="endpoint-rotate"),
    path(f"{ENDPOINT}/finish-rotation", endpoints.end_overlap, name="endpoint-finish-rotation"),
    path(f"{ENDPOINT}/test", endpoints.send_test, name="endpoint-test"),
    path(f"{ROOT}/deliveries", logs.delivery_list, name="deliveries"),
    path(f"{ROOT}/deliveries/<slug:delivery_id>", logs.delivery, name="delivery"),
    path(f"{ROOT}/deliveries/<slug:delivery_id>/retry", logs.retry, name="delivery-retry"),
    path(f"{ROOT}/events", logs.event_list, name="events"),
    path(f"{ROOT}/events/<slug:event_id>", logs.event, name="event"),
    path(f"{ROOT}/events/<slug:event_id>/replay", logs.replay, name="event-replay"),
]
