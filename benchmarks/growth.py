"""Work on many rows, at one size and at ten times it."""

import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.inside import call_inside
from benchmarks.report import print_table, verdict
from benchmarks.servers import scratch_installation
from tests.support.installation import Installation

# The smaller size of each. An export reads a thousand rows at a time, so it needs several thousand.
SIZES = {
    "Export as CSV": 4000,
    "Export as XLSX": 4000,
    "Import": 2000,
    "Billing run": 100,
    "Past-due sweep": 200,
}
TARGET = 1.2


def run(*, quick: bool) -> None:
    timed, measured = [], []
    with _migrated() as small, _migrated() as large:
        for name, full_size in SIZES.items():
            size = full_size // 10 if quick else full_size
            sizes = f"{size:,} and {size * 10:,}"
            # The small runs come on both sides of the large one, to even out what else the machine does.
            before, [slow], after = (
                call_inside(installation, "benchmarks.scenes.seconds_per_row", name, count, repeats)
                for installation, count, repeats in (
                    (small, size, 2),
                    (large, size * 10, 1),
                    (small, size, 2),
                )
            )
            fast = statistics.median(before + after)
            timed.append(
                (name, sizes, f"{fast * 1000:.3f}", f"{slow * 1000:.3f}", verdict(slow / fast, TARGET))
            )
            if name.startswith("Export"):
                less, more = (
                    call_inside(installation, "benchmarks.scenes.peak_bytes", name, count) / 2**20
                    for installation, count in ((small, size), (large, size * 10))
                )
                measured.append((name, sizes, f"{less:.2f}", f"{more:.2f}", verdict(more / less, TARGET)))
    print_table("Growth", ["Work", "Rows", "Small, ms a row", "Large, ms a row", "Target"], timed)
    print_table("Peak memory", ["Work", "Rows", "Small, MB", "Large, MB", "Target"], measured)


@contextmanager
def _migrated() -> Iterator[Installation]:
    with scratch_installation() as installation:
        # No worker runs, so a shared broker would be left with its messages.
        installation.env["REDIS_URL"] = ""
        installation.run("migrate")
        yield installation
