"""The DNS records that let a workspace send mail from its own address."""

import hashlib
import re
from dataclasses import dataclass
from typing import Literal

from django.conf import settings

from plugipay.mail.dns_lookup import RecordType
from plugipay.workspaces.models import Workspace

OWNERSHIP_PREFIX = "plugipay-verification="
FREE_MAIL = re.compile(
    r"(gmail|googlemail|ymail|rocketmail|icloud|me|mac|msn|aol|mail|zoho|zohomail|protonmail|qq|163)\.com"
    r"|(yahoo|hotmail|outlook|live|gmx|yandex)\.(com|net|(com?\.)?[a-z]{2})"
    r"|(proton|pm)\.me"
)


@dataclass(frozen=True)
class Record:
    purpose: Literal["ownership", "spf", "dkim", "dmarc"]
    type: RecordType
    name: str
    value: str

    @property
    def is_required(self) -> bool:
        return self.purpose != "dmarc"


def email_domain(workspace: Workspace) -> str:
    return (workspace.email or "").rpartition("@")[2].lower()


def is_verified(workspace: Workspace) -> bool:
    return email_domain(workspace) == workspace.verified_sender_domain


def is_free_mail(domain: str) -> bool:
    return bool(FREE_MAIL.fullmatch(domain))


def wanted_records(workspace: Workspace) -> list[Record]:
    domain = email_domain(workspace)
    # It is published, so it needs no secret: it only has to be of no use to another workspace.
    token = hashlib.sha256(f"{workspace.pk}:{domain}".encode()).hexdigest()[:32]
    records = [Record("ownership", "TXT", f"_plugipay.{domain}", OWNERSHIP_PREFIX + token)]
    if settings.SPF_INCLUDE:
        records.append(Record("spf", "TXT", domain, f"v=spf1 include:{settings.SPF_INCLUDE} ~all"))
    for selector, target in settings.DKIM_CNAMES.items():
        records.append(Record("dkim", "CNAME", f"{selector}._domainkey.{domain}", target.rstrip(".").lower()))
    return [*records, Record("dmarc", "TXT", f"_dmarc.{domain}", "v=DMARC1; p=none")]
