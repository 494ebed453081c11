"""Moving all that depends on an earlier key to SECRET_KEY.

Secrets are found by their shape, in every text and JSON column, so that no app has to list its own.
"""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import CharField, Field, JSONField, Model, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Contains

from plugipay.core.encryption import TOKEN, TOKEN_START, is_readable, rotated, secret_keys
from plugipay.runtime.models import KeyProbe
from plugipay.workspaces.models import User

ROWS_PER_TRANSACTION = 200


@dataclass
class Outcome:
    """Numbers of values, by column."""

    moved: Counter[str] = field(default_factory=Counter)
    unreadable: Counter[str] = field(default_factory=Counter)


def reencrypt(models: Iterable[type[Model]], *, earlier_keys: Sequence[str] = ()) -> Outcome:
    outcome, keys = Outcome(), [*secret_keys(), *earlier_keys]
    # The probes go last: while any secret needs an earlier key, starting must ask for it.
    for model in sorted(models, key=lambda model: model._meta.db_table == KeyProbe._meta.db_table):
        _reencrypt_table(model, keys, outcome)
    return outcome


def resign_sessions() -> None:
    """Keep people signed in once the fallbacks are gone."""
    store = SessionStore()
    for session_key in list(Session.objects.values_list("pk", flat=True)):
        with transaction.atomic():
            session = Session.objects.select_for_update().filter(pk=session_key).first()
            if session is None or not (data := store.decode(session.session_data)):
                continue
            user = User.objects.filter(pk=data.get(SESSION_KEY, 0)).first()
            if user and data.get(HASH_SESSION_KEY, "") in user.get_session_auth_fallback_hash():
                data[HASH_SESSION_KEY] = user.get_session_auth_hash()
            session.session_data = store.encode(data)
            session.save()


def _reencrypt_table(model: type[Model], keys: list[str], outcome: Outcome) -> None:
    fields = [column for column in model._meta.local_concrete_fields if _can_hold_a_secret(column)]
    if not fields:
        return
    holding = Q(*(Contains(Cast(each.name, TextField()), TOKEN_START) for each in fields), _connector=Q.OR)
    table: QuerySet = QuerySet(model)
    remaining = candidates = table.filter(holding).order_by("pk").values_list("pk", flat=True)
    while ids := list(remaining[:ROWS_PER_TRANSACTION]):
        with transaction.atomic():
            locked = table.filter(pk__in=ids).order_by("pk").select_for_update()
            for row in locked.values("pk", *(each.name for each in fields)):
                moved = {each.name: _moved(each, row[each.name], keys, outcome) for each in fields}
                if changes := {name: value for name, value in moved.items() if value != row[name]}:
                    table.filter(pk=row["pk"]).update(**changes)
        remaining = candidates.filter(pk__gt=ids[-1])


def _can_hold_a_secret(column: Field) -> bool:
    return isinstance(column, CharField | TextField | JSONField) and not (
        column.primary_key or column.generated
    )


def _moved(column: Field, value: Any, keys: list[str], outcome: Outcome) -> Any:
    label = f"{column.model._meta.db_table}.{column.column}"

    def move(token: str) -> str:
        if is_readable(token, keys[:1]):
            return token
        readable = is_readable(token, keys)
        (outcome.moved if readable else outcome.unreadable)[label] += 1
        return rotated(token, keys) if readable else token

    if isinstance(column, JSONField):
        return json.loads(TOKEN.sub(lambda found: move(found[0]), json.dumps(value)))
    return value and TOKEN.sub(lambda found: move(found[0]), value)
