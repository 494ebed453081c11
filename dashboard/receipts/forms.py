from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm


class ReissueForm(DashboardForm):
    email = forms.BooleanField(label=_("Email the new receipt to the customer"), required=False)
