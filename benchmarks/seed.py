"""Two years of trade, copied in SQL from a few invoices that the services made.

Each copy has its lines, ledger rows, payment and receipt, and some an email with no body. There are no
events or audit entries. Import this only once Django is set up.
"""

import copy
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper
from django.db.models import Model

from benchmarks import population
from benchmarks.servers import LINES
from invoices.models import INVOICE_DATES, NUMBER_PREFIX, NUMBER_SERIES, Invoice, InvoiceLine, Payment
from invoices.services.create import create_invoice
from invoices.services.drafts import Draft
from invoices.services.past_due import mark_past_due
from invoices.services.pay import record_payment
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from invoices.totals import NewLine
from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.db.statistics import refresh_statistics
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.customers.services.save import create_customer, create_customers
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.services.totals import add_to_totals, fold_totals
from plugipay.ledger.verification import recounted_totals
from plugipay.mail.models import Message
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tenancy import SYSTEM, Mode, Tenant
from receipts.models import RECEIPT_DATES, Receipt
from subscriptions.models import Subscription
from subscriptions.services.plans import NewPrice, create_plan
from subscriptions.services.subscribe import subscribe

BATCH = 20_000
REBUILD_INDEXES_FROM = 100_000
COPIED: list[type[Model]] = [Invoice, InvoiceLine, LedgerEntry, Payment, Message, Receipt]
MONEY = "subtotal total amount_paid amount_due contained_tax amount tax_amount unit_amount"


def seed(workspace: Workspace, count: int, *, status: str | None = None) -> Tenant:
    """Fills the empty live mode. With a `status`, every invoice has it, and none is recent."""
    tenant = Tenant(workspace, Mode.LIVE)
    originals = _originals(Tenant(workspace, Mode.TEST))
    customers = {new_id("cus"): details for details in population.customers(count)}
    with _without_journal(), transaction.atomic(), connection.cursor() as cursor:
        create_customers(tenant, customers, actor=SYSTEM)
        _execute_plan(cursor, _plan(count, originals, list(customers), status), count)
        take_next(tenant.series(NUMBER_SERIES), count)
    _analyze()
    with transaction.atomic():
        INVOICE_DATES.add(tenant, 1, count)
        if status is None:
            RECEIPT_DATES.add(tenant, 1, count)
        add_to_totals(tenant, recounted_totals(tenant))
    fold_totals()
    return tenant


def seed_subscriptions(tenant: Tenant) -> None:
    """Copies of one active subscription, none of which falls due. They have no invoices."""
    test_mode = Tenant(tenant.workspace, Mode.TEST)
    prices = [NewPrice("IDR", population.LIST_PRICE)]
    plan, live_plan = (
        create_plan(each, name="Kopi bulanan", interval="month", prices=prices, actor=SYSTEM)
        for each in (test_mode, tenant)
    )
    customer = create_customer(test_mode, population.ONE_CUSTOMER, actor=SYSTEM)
    original = subscribe(
        test_mode, customer_id=customer.id, plan_id=plan.id, collection_method="send_invoice", actor=SYSTEM
    )
    changed = {"mode": tenant.mode, "price_id": live_plan.prices.get().id, "status": "active"}
    customer_ids = list(Customer.within(tenant).values_list("id", flat=True))
    copies = []
    for customer_id in customer_ids[:: population.CUSTOMERS_PER_SUBSCRIPTION]:
        copies.append(copy.copy(original))
        vars(copies[-1]).update(changed, id=new_id("sub"), customer_id=customer_id)
    with transaction.atomic():
        Subscription.unscoped.bulk_create(copies)
    _analyze()


def _originals(tenant: Tenant) -> dict[tuple[str, str], str]:
    """An invoice's id for each status and currency."""
    customer = create_customer(tenant, {"name": "Ayu Lestari", "email": "ayu@example.com"}, actor=SYSTEM)
    lines = [NewLine(name, 1, population.UNIT_TOTAL // 2) for name, _, _ in LINES[:2]]
    made = {}
    for currency in population.CURRENCIES:
        for status in population.STATUSES:
            due_at = times.now() + (-population.TERM if status == "past_due" else population.TERM)
            draft = Draft(customer_id=customer.id, currency=currency, lines=lines, due_at=due_at)
            invoice = create_invoice(tenant, draft, issue=status != "draft", actor=SYSTEM)
            made[status, currency] = invoice.id
        mark_past_due(made["past_due", currency])
        record_payment(tenant, made["paid", currency], actor=SYSTEM)
        void_invoice(tenant, made["void", currency], actor=SYSTEM)
        write_off_invoice(tenant, made["uncollectible", currency], actor=SYSTEM)
    return made


def _plan(
    count: int, originals: Mapping[tuple[str, str], str], customers: list[str], status: str | None
) -> Iterator[tuple[object, ...]]:
    chance, now = random.Random(1), times.now()
    newest = now - 2 * population.TERM if status else now

    def stored(moment: datetime) -> object:
        return moment if connection.vendor == "postgresql" else str(moment.replace(tzinfo=None))

    for sequence in range(1, count + 1):
        created = times.to_milliseconds(newest - population.HISTORY * (1 - sequence / count))
        state, currency, factor = population.invoice(chance, is_recent=now - created < population.TERM)
        yield (
            sequence,
            new_id("x")[2:],
            document_number(NUMBER_PREFIX, created, sequence),
            originals[status or state, currency],
            chance.choice(customers),
            factor,
            stored(created),
            stored(created + population.TERM + timedelta(days=1)),
            stored(min(now, created + timedelta(hours=chance.randrange(500)))),
        )


def _execute_plan(cursor: CursorWrapper, plan: Iterator[tuple[object, ...]], count: int) -> None:
    cursor.execute(
        "CREATE TEMPORARY TABLE plan (n integer PRIMARY KEY, ulid text, number text, original text,"
        " customer text, factor integer, created timestamptz, due timestamptz, closed timestamptz)"
    )
    if connection.vendor == "postgresql":
        with cursor.copy("COPY plan FROM STDIN") as copy:
            for row in plan:
                copy.write_row(row)
        cursor.execute("ANALYZE plan; SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL work_mem = '256MB'")
        cursor.execute("SET LOCAL maintenance_work_mem = '512MB'")
    else:
        cursor.executemany(f"INSERT INTO plan VALUES ({', '.join(['%s'] * 9)})", plan)
    for model in COPIED:
        statement = _copying(cursor, model)
        with _without_indexes(cursor, model) if count >= REBUILD_INDEXES_FROM else nullcontext():
            for done in range(0, count, BATCH):
                cursor.execute(statement, [done, done + BATCH])
        cursor.execute("DROP TABLE original")
    cursor.execute("DROP TABLE plan")


def _copying(cursor: CursorWrapper, model: type[Model]) -> str:
    """Sets the model's originals aside, and gives the statement that copies them for part of the plan."""
    table = model._meta.db_table
    link = {Invoice: "id", InvoiceLine: "invoice_id", Payment: "invoice_id"}.get(model, "source_id")
    # The only email that the originals have is a receipt's.
    owner = (
        "(SELECT source_id FROM receipts_receipt r WHERE r.id = t.source_id)" if model is Message else link
    )
    cursor.execute(
        f"CREATE TEMPORARY TABLE original AS SELECT t.*, {owner} AS belongs_to FROM {table} t"
        f" WHERE {owner} IN (SELECT DISTINCT original FROM plan)"
    )
    cursor.execute("CREATE INDEX original_owner ON original (belongs_to)")
    cursor.execute("ANALYZE original")

    def own_id(column: str) -> str:
        return (
            f"substr(o.{column}, 1, length(o.{column}) - 26) || substr(p.ulid, 1, 20)"
            f" || substr(o.{column}, length(o.{column}) - 5)"
        )

    dates = {"issued_at": "created", "due_at": "due", "paid_at": "closed", "voided_at": "closed"}
    changed = {
        **{name: f"o.{name} * p.factor" for name in MONEY.split()},
        **{name: f"CASE WHEN o.{name} IS NOT NULL THEN p.{date} END" for name, date in dates.items()},
        **dict.fromkeys(("created_at", "updated_at"), "p.created"),
        **dict.fromkeys(("text", "html"), "''"),
        **{name: own_id(name) for name in ("id", "tx_id", "payment_id")},
        "posted_at": "CASE WHEN o.kind = 'invoice' THEN p.created ELSE p.closed END",
        "attachment": "NULL",
        "mode": "'live'",
        "sequence": "p.n",
        "number": "replace(p.number, 'PLGP', 'PLGP-RCPT')" if model is Receipt else "p.number",
        "source_number": "p.number",
        "customer_id": "p.customer",
        **dict.fromkeys((link, "invoice_id"), "'inv_' || p.ulid"),
    }
    columns = [
        str(field.column) for field in model._meta.concrete_fields if field is not model._meta.auto_field
    ]
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(changed.get(column, f'o."{column}"') for column in columns)
    return (
        f"INSERT INTO {table} ({names}) SELECT {values} FROM plan p"
        " JOIN original o ON o.belongs_to = p.original"
        f" WHERE p.n > %s AND p.n <= %s {'AND p.n %% 4 = 0' if model is Message else ''} ORDER BY p.n"
    )


@contextmanager
def _without_journal() -> Iterator[None]:
    """SQLite slows as its log grows, and this would put the whole database in it."""
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA journal_mode = MEMORY")
        connection.cursor().execute("PRAGMA cache_size = -1000000")
    yield
    # The next connection has the product's settings again.
    connection.close()


@contextmanager
def _without_indexes(cursor: CursorWrapper, model: type[Model]) -> Iterator[None]:
    """Building an index, or checking a foreign key, is quicker once than for each row."""
    if connection.vendor == "postgresql":
        listing = """
            SELECT 'DROP INDEX ' || indexrelid::regclass, pg_get_indexdef(indexrelid) FROM pg_index
            WHERE indrelid = %(table)s::regclass AND NOT indisunique
            UNION ALL
            SELECT concat('ALTER TABLE ', conrelid::regclass, ' DROP CONSTRAINT ', conname),
                concat('ALTER TABLE ', conrelid::regclass, ' ADD CONSTRAINT ', conname, ' ',
                    pg_get_constraintdef(oid))
            FROM pg_constraint WHERE conrelid = %(table)s::regclass AND contype = 'f'"""
    else:
        listing = (
            "SELECT 'DROP INDEX ' || name, sql FROM sqlite_master"
            " WHERE type = 'index' AND tbl_name = %(table)s AND sql IS NOT NULL"
        )
    cursor.execute(listing, {"table": model._meta.db_table})
    statements = cursor.fetchall()
    for drop, _ in statements:
        cursor.execute(drop)
    yield
    for _, create in statements:
        cursor.execute(create)


def _analyze() -> None:
    """As PostgreSQL's autovacuum, or our own sweep on SQLite, would have by now."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")
    refresh_statistics()
