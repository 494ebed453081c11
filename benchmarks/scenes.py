"""What `scale` and `growth` do inside an installation."""

import time
import tracemalloc
import uuid
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.test import Client

from benchmarks import population
from benchmarks.seed import seed, seed_subscriptions
from imports.models import Import
from imports.services.steps import confirm_import, start_import
from invoices.models import Invoice
from invoices.services.past_due import mark_overdue_invoices
from plugipay.core import times
from plugipay.core.models import Job
from plugipay.core.outbox.runner import due_jobs, run_job
from plugipay.customers.services.save import create_customer
from plugipay.runtime.provision import Provisioned, provision
from plugipay.workspaces.tenancy import SYSTEM, Mode
from subscriptions.services.plans import NewPrice, create_plan
from subscriptions.services.run import queue_due_subscriptions
from subscriptions.services.subscribe import subscribe

WARM_UP_ROWS = 20
Work = Callable[[], object]


def fill(count: int) -> dict[str, Any]:
    """Seeds a workspace, and tells how to reach it and an invoice from early in its history."""
    made = _workspace()
    tenant = seed(made.tenant.workspace, count)
    seed_subscriptions(tenant)
    early = Invoice.within(tenant).get(sequence=count // 10)
    Job.objects.all().delete()
    return {
        "key": [made.tenant.workspace.pk, made.key_id, made.secret],
        "cookie": "; ".join(f"{name}={each.value}" for name, each in _signed_in(made).cookies.items()),
        "early": {name: getattr(early, name) for name in ("id", "sequence", "number", "customer_id")},
    }


def seconds_per_row(name: str, count: int, repeats: int) -> list[float]:
    PREPARE[name](_workspace(), WARM_UP_ROWS)()
    taken = []
    for _ in range(repeats):
        work = PREPARE[name](_workspace(), count)
        started = time.perf_counter()
        work()
        taken.append((time.perf_counter() - started) / count)
    return taken


def peak_bytes(name: str, count: int) -> int:
    """Of what Python allocates during the work, so that the size of the idle process hides no growth."""
    PREPARE[name](_workspace(), WARM_UP_ROWS)()
    work = PREPARE[name](_workspace(), count)
    tracemalloc.start()
    work()
    return tracemalloc.get_traced_memory()[1]


def _workspace() -> Provisioned:
    email = f"{uuid.uuid4().hex}@example.com"
    return provision(name="Kopi Senja", email=email, mode=Mode.LIVE, tax_rate=Decimal("0.11"))


def _signed_in(made: Provisioned) -> Client:
    client = Client()
    client.force_login(made.owner)
    made.tenant.workspace.memberships.update(last_mode=Mode.LIVE)
    return client


def _export(file_format: str, made: Provisioned, count: int) -> Work:
    seed(made.tenant.workspace, count)
    client = _signed_in(made)

    def download() -> None:
        response: Any = client.get("/dashboard/exports/invoices", {"format": file_format})
        size = sum(map(len, response.streaming_content))
        _require(size > 30 * count, f"The export of {count} rows has only {size} bytes.")

    return download


def _import(made: Provisioned, count: int) -> Work:
    people = list(population.customers(count))
    rows = ["reference,customer_name,customer_email,currency,description,quantity,unit_amount"]
    for place in range(count):
        person = people[place % len(people)]
        rows.append(f"INV-{place},{person['name']},{person['email']},IDR,Desain logo,1,{150_000 + place}")

    def check_and_import() -> None:
        upload = start_import(made.tenant, "invoices", "faktur.csv", "\n".join(rows).encode(), locale="en")
        _run_jobs("imports.work")
        confirm_import(made.tenant, upload.id, actor=SYSTEM)
        _run_jobs("imports.work")
        _require(Import.find(made.tenant, upload.id).status == "done", "The import did not finish.")
        _require_invoices(made, "draft", count)

    return check_and_import


def _billing_run(made: Provisioned, count: int) -> Work:
    tenant, start = made.tenant, times.now() + timedelta(days=1)
    prices = [NewPrice("IDR", population.LIST_PRICE)]
    plan = create_plan(tenant, name="Kopi bulanan", interval="month", prices=prices, actor=SYSTEM)
    for details in population.customers(count * population.INVOICES_PER_CUSTOMER):
        customer = create_customer(tenant, details, actor=SYSTEM)
        subscribe(
            tenant,
            customer_id=customer.id,
            plan_id=plan.id,
            collection_method="send_invoice",
            start_at=start,
            actor=SYSTEM,
        )

    def bill() -> None:
        with times.pretending(start):
            queue_due_subscriptions()
            _run_jobs("subscriptions.run")
        _require_invoices(made, "open", count)

    return bill


def _past_due_sweep(made: Provisioned, count: int) -> Work:
    seed(made.tenant.workspace, count, status="open")

    def sweep() -> None:
        mark_overdue_invoices()
        _require_invoices(made, "past_due", count)

    return sweep


def _run_jobs(task: str) -> None:
    for job_id in list(due_jobs().filter(task=task).values_list("pk", flat=True)):
        run_job(job_id)


def _require_invoices(made: Provisioned, status: str, count: int) -> None:
    found = Invoice.within(made.tenant).filter(status=status).count()
    _require(found == count, f"{found} invoices are {status}, not {count}.")


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise RuntimeError(complaint)


PREPARE: dict[str, Callable[[Provisioned, int], Work]] = {
    "Export as CSV": partial(_export, "csv"),
    "Export as XLSX": partial(_export, "xlsx"),
    "Import": _import,
    "Billing run": _billing_run,
    "Past-due sweep": _past_due_sweep,
}
