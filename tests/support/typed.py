"""Amounts as people type them. Everything that reads an amount is tested against this one table."""

READ_AMOUNTS = [
    *((typed, "IDR", 1_500_000) for typed in (
        "1500000", "1.500.000", "1,500,000", "1 500 000", "1\u00a0500\u00a0000", " Rp1.500.000 ",
        "Rp 1.500.000,-", "1’500’000",
        "Rp. 1.500.000,00", "rp.1.500.000", "IDR 1,500,000.00", "1.500.000 IDR", "1500000.00",
    )),
    ("1.500", "IDR", 1_500),
    ("1,000", "IDR", 1_000),
    ("0", "IDR", 0),
    *((typed, "USD", 4_990) for typed in ("49.90", "49,90", "$49.90", "US$ 49,9", "49.90 usd")),
    ("1,500.00", "USD", 150_000),
    ("1.500,00", "USD", 150_000),
    ("1,500,000", "USD", 150_000_000),
    ("¥1,500", "JPY", 1_500),
    ("0.125", "KWD", 125),
]  # fmt: skip

# With a part of the English message.
REFUSED_AMOUNTS = [
    ("1.500", "USD", "1500 or 1.50"),
    ("1,234", "USD", "1234 or 1.2340"),
    ("1.500", "KWD", "1500 or 1.5000"),
    ("49,90", "IDR", "more decimals than IDR"),
    ("1500.000", "IDR", "more decimals than IDR"),
    ("0.125", "USD", "more decimals than USD"),
    ("$49.90", "IDR", "not an amount in IDR"),
    ("Rp 1.500", "USD", "not an amount in USD"),
    ("1,5jt", "IDR", "not an amount in IDR"),
    *((typed, "IDR", "negative") for typed in ("-5.000", "Rp -5.000", "-Rp5.000", "(5.000)")),
    *(
        (typed, "IDR", "not an amount")
        for typed in ("1.50.000", "1.500,000.00", "1e6", "lima", "1.500.", "15 00")
    ),
    ("1000000000000001", "IDR", "above the largest"),
]

# The forms' date picker sends the first spelling; files bring the rest.
READ_DATES = [
    *((typed, "2026-08-17") for typed in (
        "2026-08-17", "2026/8/17", "20260817", "17/08/2026", "17-8-2026", "17.08.2026", "17/08/26",
        "17 Agustus 2026", "17 agt 2026", "17-Aug-26", "August 17th, 2026", "Senin, 17 Agustus 2026",
        "17/08/2026 00:00", "2026-08-17 23:59:59", "2026-08-16T17:00:00Z", "8/17/2026",
    )),
    ("01/02/2027", "2027-02-01"),
    ("5 Mei 2027", "2027-05-05"),
    ("2028-02-29", "2028-02-29"),
]  # fmt: skip

REFUSED_DATES = [
    "2026-02-30",
    "31/04/2026",
    "13/13/2026",
    "26-08-17",
    "17 Agustus",
    "46251",
    "besok",
    "9999-12-31",
]
