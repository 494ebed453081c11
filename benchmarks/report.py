"""Printing results as Markdown tables."""

from collections.abc import Sequence


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def verdict(ratio: float, target: float | None, *, also: bool = True) -> str:
    """`also` is whether the target's other conditions hold."""
    if target is None:
        return f"{ratio:.2f}×, no target"
    return f"{ratio:.2f}× of {target}×: {'met' if ratio <= target and also else '**missed**'}"
