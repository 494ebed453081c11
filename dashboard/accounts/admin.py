"""allauth's own screens would let a staff member remove a second factor, or add an address, unaudited."""

from allauth.account.admin import EmailAddress
from allauth.mfa.admin import Authenticator
from django.contrib import admin

admin.site.unregister([EmailAddress, Authenticator])
