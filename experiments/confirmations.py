"""Measure which answers the cross-check confirms, and how. The cases come from the folder that CPSOLVE_SHARED names."""

from collections import Counter

import click
from cases import named_cases

import cpsolve

_CASES = (
    "o*si-*", "spider-*", "mc*", "protein-[0-9]*", "protein-unrelated-91", "protein-unrelated-142", "interval-*k",
    "threshold-*", "*chain-*", "band-*", "cover*", "rna-16s*", "rna-23s", "rna-*-knot", "rna-one-knotted",
    "clique-[0-9]*", "independent-*", "versions-*",
)  # fmt: skip


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, metavar="[CASE]...")
@click.option("--time-limit", default=10.0, show_default=True)
def main(patterns: tuple[str, ...], time_limit: float) -> None:
    kinds: Counter[str | None] = Counter()
    for name, (problem, host, pattern, restrictions) in named_cases(patterns or _CASES):
        result = cpsolve.solve(problem, host, pattern, time_limit=time_limit, cross_check=True, **restrictions)
        kinds[result.checked_by] += 1
        print(
            f"{name}: {result.proved_by}, {result.seconds - result.compile_seconds:.1f} s, {result.check}", flush=True
        )
    print(f"{kinds.total() - kinds[None]} of {kinds.total()} confirmed: {dict(kinds)}")


if __name__ == "__main__":
    main()
