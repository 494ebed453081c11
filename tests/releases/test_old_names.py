"""No model, action, job, event, command, setting or page that a release had is ever lost."""

import gzip
import json
import pkgutil
from contextlib import suppress
from copy import deepcopy

import pytest

from tests.releases.freeze import RELEASES
from tests.releases.names import describe, public_names, registered_names

VERSIONS = sorted(path.parent.name for path in RELEASES.glob("*/names.json.gz"))
# Inner helpers that were dropped knowingly, each with its reason.
DROPPED = {
    "imports plugipay.ledger.models:RunningTotal lost slot": "Only a cache of sums. The column is `bucket`.",
    "imports plugipay.ledger.running_totals:Part lost slot": "A running total before it is saved.",
    "imports plugipay.ledger.running_totals:Part requires bucket": "What was `slot`, in the same position.",
}


def released_names(version):
    return json.loads(gzip.decompress((RELEASES / version / "names.json.gz").read_bytes()))


def present_names(paths):
    """A name may be defined anywhere, as long as its old path still imports it."""
    imports = {}
    for path in paths:
        with suppress(ImportError, AttributeError):
            imports[path] = describe(pkgutil.resolve_name(path))
    return {"imports": imports, **registered_names()}


def losses(released, present):
    return {
        f"{kind} {name} {loss}"
        for kind, names in released.items()
        for name, before in names.items()
        for loss in (_changes(before, present[kind][name]) if name in present[kind] else ["is gone"])
    }


def _changes(before, after):
    for member in set(before.get("members", ())) - set(after.get("members", ())):
        yield f"lost {member}"
    if "parameters" not in before:
        return
    old, new = before["parameters"], after.get("parameters", {})
    for name, parameter in old.items():
        if name not in new:
            yield f"lost {name}"
        elif parameter["position"] not in (None, new[name]["position"]):
            yield f"moved {name}"
    for name, parameter in new.items():
        if parameter["required"] and not old.get(name, {}).get("required"):
            yield f"requires {name}"


def test_there_are_names_of_the_first_release():
    assert "0.1.0+720f159" in VERSIONS


@pytest.mark.parametrize("version", VERSIONS)
def test_nothing_that_a_release_named_is_lost(version):
    released = released_names(version)
    assert sorted(losses(released, present_names(released["imports"])) - DROPPED.keys()) == []


def test_only_what_is_really_gone_is_excused():
    lost = [losses(names, present_names(names["imports"])) for names in map(released_names, VERSIONS)]
    assert DROPPED.keys() <= set().union(*lost)


def test_the_next_release_can_be_frozen():
    names = json.loads(json.dumps(public_names()))
    assert "kind" in names["imports"][POST]["parameters"]
    assert losses(names, present_names(names["imports"])) == set()


POST = "plugipay.ledger.services.post:post"
REQUIRED = {"position": None, "required": True}


@pytest.mark.parametrize(
    ("kind", "name", "damage", "loss"),
    [
        ("imports", "invoices.models:Invoice", lambda it: it["members"].remove("total"), "lost total"),
        ("imports", POST, lambda it: it["parameters"].pop("memo"), "lost memo"),
        ("imports", POST, lambda it: it["parameters"].update(kind=REQUIRED), "requires kind"),
        ("imports", POST, lambda it: it["parameters"].update(tenant=REQUIRED), "moved tenant"),
        ("imports", "invoices.services.drafts:Draft", lambda it: it["parameters"].pop("memo"), "lost memo"),
        ("commands", "up", lambda it: it["parameters"].update({"--port": REQUIRED}), "requires --port"),
        ("imports", "plugipay.workspaces.tenancy:SYSTEM", None, "is gone"),
        ("periodic tasks", "outbox.sweep", None, "is gone"),
        ("events", "invoice.paid", None, "is gone"),
        ("settings", "PLUGIPAY_XENDIT_URL", None, "is gone"),
        ("urls", "/healthz", None, "is gone"),
    ],
)
def test_a_loss_is_noticed(kind, name, damage, loss):
    whole = released_names("0.1.0+720f159")
    damaged = deepcopy(whole)
    damage(damaged[kind][name]) if damage else damaged[kind].pop(name)
    assert losses(whole, damaged) == {f"{kind} {name} {loss}"}
