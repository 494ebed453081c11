from plugipay.core.hooks import Hook
from plugipay.workspaces.tenancy import Tenant

# Called once, on the first run, with the new workspace's test mode.
seed_demo: Hook[[Tenant], None] = Hook()
