from plugipay.workspaces.models.api_key import ApiKey
from plugipay.workspaces.models.audit_entry import AuditEntry
from plugipay.workspaces.models.invitation import Invitation
from plugipay.workspaces.models.people import Membership, User
from plugipay.workspaces.models.tenant_model import TenantModel
from plugipay.workspaces.models.workspace import Workspace

__all__ = ["ApiKey", "AuditEntry", "Invitation", "Membership", "TenantModel", "User", "Workspace"]
