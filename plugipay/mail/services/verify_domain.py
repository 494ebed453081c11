from concurrent.futures import ThreadPoolExecutor

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.db.pool import release_connection
from plugipay.core.errors import Conflict
from plugipay.mail.dns_lookup import look_up, lookups_are_on
from plugipay.mail.record_findings import Finding, judge
from plugipay.mail.sender_domain import email_domain, is_free_mail, wanted_records
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.services.update_settings import update_settings
from plugipay.workspaces.tenancy import Actor, Tenant


def verify_sender_domain(tenant: Tenant, *, actor: Actor) -> list[Finding]:
    """Check the records, and grant or withdraw verification. Silence from DNS does neither."""
    domain = email_domain(tenant.workspace.shared)
    if not lookups_are_on():
        raise Conflict(_("This server does not check sender domains."))
    if not domain or is_free_mail(domain):
        raise Conflict(_("First set a business email at a domain of your own."))
    records = wanted_records(tenant.workspace.shared)
    release_connection()
    with ThreadPoolExecutor(len(records)) as pool:
        answers = list(pool.map(lambda record: look_up(record.name, record.type), records))
    findings = list(map(judge, records, answers))
    states = {finding.state for finding in findings if finding.record.is_required}
    if states & {"missing", "wrong"}:
        _record_outcome(tenant, domain, verified=False, actor=actor)
    elif states == {"found"}:
        _record_outcome(tenant, domain, verified=True, actor=actor)
    return findings


@transaction.atomic
def _record_outcome(tenant: Tenant, domain: str, *, verified: bool, actor: Actor) -> None:
    current = lock_workspace(tenant.workspace)
    if email_domain(current) != domain:
        raise Conflict(_("The business email changed during the check. Check again."))
    outcome = domain if verified else None
    if current.verified_sender_domain != outcome:
        update_settings(tenant, {"verified_sender_domain": outcome}, actor=actor)
