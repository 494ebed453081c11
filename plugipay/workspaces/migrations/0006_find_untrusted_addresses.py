from datetime import timedelta
from typing import Any

from django.db import migrations

AT_ONCE = timedelta(minutes=1)


def find_untrusted_addresses(apps: Any, schema_editor: Any) -> None:
    """`create_workspace` makes an account and its membership at once, and audits neither."""
    entries = apps.get_model("workspaces", "AuditEntry")._default_manager.filter(mode="live")
    own_doing = entries.filter(action__in=["member.joined", "workspace.created"])
    entered = set(own_doing.values_list("workspace", "actor"))
    reset = set(entries.filter(action="password.reset").values_list("object_id", flat=True))
    for user in apps.get_model("workspaces", "User")._default_manager.filter(is_staff=False):
        first = user.memberships.filter(created_at__lt=user.created_at + AT_ONCE)
        by_operator = any((member.workspace_id, f"user:{user.email}") not in entered for member in first)
        if not by_operator and f"user_{user.pk}" not in reset:
            user.address_is_trusted = False
            user.save(update_fields=["address_is_trusted"])


class Migration(migrations.Migration):
    dependencies = [("workspaces", "0005_private_links")]

    operations = [migrations.RunPython(find_untrusted_addresses, migrations.RunPython.noop)]
