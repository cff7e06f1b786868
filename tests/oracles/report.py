"""The summary that both comparisons print."""

from collections.abc import Iterable, Mapping


def report(checks: Mapping[str, Iterable[str | None]]) -> int:
    """Prints how many results of each check agree, and each difference. Gives the exit code."""
    failed = 0
    for tool, check in checks.items():
        results = list(check)
        differences = [result for result in results if result]
        print(f"{tool}: {len(results) - len(differences)} of {len(results)} agree", *differences, sep="\n  ", flush=True)
        failed += len(differences) or not results
    return 1 if failed else 0
