"""What an installation's tables hold, in a form that compares across databases."""

import json

READ_TABLES = """
import json
from django.apps import apps
print(json.dumps({
    model._meta.db_table: sorted(
        json.dumps(row, default=repr, sort_keys=True) for row in model._base_manager.values_list()
    )
    for model in apps.get_models(include_auto_created=True)
}))
"""


def all_rows(installation):
    return json.loads(installation.python(READ_TABLES))
