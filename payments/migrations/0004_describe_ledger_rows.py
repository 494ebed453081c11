"""Gives the ledger's existing rows their kind and references.

It is here because only this app comes after every table that it reads. The database does all the work, so
no row passes through this process.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# No row says which payment it is for. Payments that look alike in the ledger are told apart by their turn:
# each was booked, and each reversed, under its invoice's or session's lock, so both tables have one order.
NUMBER_PAYMENTS = """
    INSERT INTO payment_turns
    SELECT id, source_id, direction, code, currency, amount, excess, paid_at, row_number() OVER (
        PARTITION BY source_id, direction, code, currency, amount, excess, paid_at ORDER BY booked_at, id
    )
    FROM (
        SELECT id, coalesce(invoice_id, session_id) AS source_id, 'debit' AS direction,
            'gateway:' || adapter AS code, currency, amount, excess, paid_at, created_at AS booked_at
        FROM invoices_payment
        UNION ALL
        SELECT id, coalesce(invoice_id, session_id), 'credit',
            'gateway:' || adapter, currency, amount, excess, NULL, reversed_at
        FROM invoices_payment WHERE reversed_at IS NOT NULL
    ) AS movements
"""
MATCH_PAYMENTS = """
    INSERT INTO payment_transactions
    SELECT cash.tx_id, min(p.id)
    FROM (
        SELECT *, row_number() OVER (
            PARTITION BY source_id, direction, code, currency, amount, excess, paid_at ORDER BY sequence
        ) AS turn
        FROM (
            SELECT e.sequence, e.tx_id, e.source_id, e.direction, e.code, e.currency, e.amount,
                coalesce(held.amount, 0) AS excess,
                CASE WHEN e.direction = 'debit' THEN e.posted_at END AS paid_at
            FROM ledger_ledgerentry e
            LEFT JOIN ledger_ledgerentry held ON held.tx_id = e.tx_id AND held.code = 'customer_credit'
            WHERE e.code LIKE 'gateway:%' AND (e.memo LIKE '% payment' OR e.memo LIKE '% payment reversed')
        ) AS gateway_rows
    ) AS cash
    JOIN payment_turns p ON p.source_id = cash.source_id AND p.direction = cash.direction
        AND p.code = cash.code AND p.currency = cash.currency AND p.amount = cash.amount
        AND p.excess = cash.excess AND p.turn = cash.turn
        AND (p.paid_at = cash.paid_at OR cash.direction = 'credit')
    GROUP BY cash.tx_id
"""
DESCRIBE_ROWS = """
    UPDATE ledger_ledgerentry
    SET kind = found.kind, source_number = found.source_number, customer_id = found.customer_id,
        invoice_id = found.invoice_id, payment_id = found.payment_id, refund_id = found.refund_id,
        credit_note_id = found.credit_note_id, credit_note_number = found.credit_note_number
    FROM (
        SELECT e.sequence,
            CASE
                WHEN r.id IS NOT NULL AND e.memo LIKE '% undone' THEN 'refund_reversal'
                WHEN r.id IS NOT NULL THEN 'refund'
                WHEN e.source_type NOT IN ('invoice', 'checkout_session') THEN 'other'
                WHEN e.memo LIKE '% payment' THEN 'payment'
                WHEN e.memo LIKE '% payment reversed' THEN 'payment_reversal'
                WHEN e.memo LIKE '% issued' THEN 'invoice'
                WHEN e.memo LIKE '% voided' THEN 'void'
                WHEN e.memo LIKE '% written off' THEN 'write_off'
                WHEN e.memo LIKE '% write-off reversed' THEN 'write_off_reversal'
                WHEN e.memo LIKE '% credited by %' THEN 'credit_note'
                ELSE 'other'
            END AS kind,
            coalesce(i.number, r.number) AS source_number,
            coalesce(i.customer_id, p.customer_id) AS customer_id,
            coalesce(i.id, p.invoice_id) AS invoice_id,
            p.id AS payment_id, r.id AS refund_id, n.id AS credit_note_id, n.number AS credit_note_number
        FROM ledger_ledgerentry e
        LEFT JOIN invoices_invoice i ON i.id = e.source_id
        LEFT JOIN invoices_creditnote n
            ON n.invoice_id = e.source_id AND e.memo = i.number || ' credited by ' || n.number
        LEFT JOIN payments_refund r ON r.id = e.source_id
        LEFT JOIN payment_transactions t ON t.tx_id = e.tx_id
        LEFT JOIN invoices_payment p ON p.id = coalesce(t.payment_id, r.payment_id)
    ) AS found
    WHERE found.sequence = ledger_ledgerentry.sequence
"""


def describe_rows(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    entry = apps.get_model("ledger", "LedgerEntry")
    if not entry._base_manager.exists():
        return
    is_postgresql = editor.connection.vendor == "postgresql"
    with editor.connection.cursor() as cursor:
        if is_postgresql:
            # It builds no index on a table whose checks are still pending.
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(
            "CREATE TEMPORARY TABLE payment_turns (id text, source_id text, direction text, code text,"
            " currency text, amount bigint, excess bigint, paid_at timestamptz, turn bigint)"
        )
        cursor.execute(
            "CREATE TEMPORARY TABLE payment_transactions (tx_id text PRIMARY KEY, payment_id text)"
        )
        cursor.execute(NUMBER_PAYMENTS)
        cursor.execute("CREATE INDEX payment_turn ON payment_turns (source_id, turn)")
        cursor.execute("ANALYZE payment_turns")
        cursor.execute(MATCH_PAYMENTS)
        cursor.execute("ANALYZE payment_transactions")
        # PostgreSQL writes each row anew, and building an index once is quicker than adding to it each time.
        rebuilt = entry._meta.indexes if is_postgresql else []
        for index in rebuilt:
            editor.remove_index(entry, index)
        cursor.execute(DESCRIBE_ROWS)
        for index in rebuilt:
            editor.add_index(entry, index)
        cursor.execute("DROP TABLE payment_turns")
        cursor.execute("DROP TABLE payment_transactions")
        if is_postgresql:
            cursor.execute("ANALYZE ledger_ledgerentry")


class Migration(migrations.Migration):
    dependencies = [
        ("invoices", "0010_reinstated_payments"),
        ("ledger", "0006_kinds_and_references"),
        ("payments", "0003_refused_channels_and_returns"),
    ]
    operations = [migrations.RunPython(describe_rows, migrations.RunPython.noop)]
