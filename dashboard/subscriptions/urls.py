from django.urls import include, path

from dashboard.subscriptions.views import changes, plans, rules, subscriptions

section = [
    path("plans", plans.plan_list, name="plans"),
    path("plans/new", plans.new_plan, name="plan-new"),
    path("plans/<slug:plan_id>", plans.plan_detail, name="plan"),
    path("plans/<slug:plan_id>/edit", plans.edit_plan, name="plan-edit"),
    path("plans/<slug:plan_id>/offer", plans.offer_plan, name="plan-offer"),
    path("prices/<slug:price_id>/offer", plans.offer_price, name="price-offer"),
    path("new", subscriptions.new_subscription, name="subscription-new"),
    path("<slug:subscription_id>", subscriptions.subscription_detail, name="subscription"),
    path("<slug:subscription_id>/price", changes.change_price, name="subscription-price"),
    path("<slug:subscription_id>/collection", changes.change_collection, name="subscription-collection"),
    path("<slug:subscription_id>/pause", changes.pause, name="subscription-pause"),
    path("<slug:subscription_id>/resume", changes.resume, name="subscription-resume"),
    path("<slug:subscription_id>/cancel", changes.cancel, name="subscription-cancel"),
    path("<slug:subscription_id>/clock", changes.move_clock, name="subscription-clock"),
]

urlpatterns = [
    path("dashboard/subscriptions", subscriptions.subscription_list, name="subscriptions"),
    path("dashboard/subscriptions/", include(section)),
    path("dashboard/settings/subscriptions", rules.edit_rules, name="settings-subscriptions"),
]
