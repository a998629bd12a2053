"""Large files: compiled, uncompiled, in the first release, and in CaDiCaL alone."""

from functools import partial

from benchmarks.inputs import Inputs
from benchmarks.processes import Run, cadical, heading, medians, row
from benchmarks.release import first_release, today
from benchmarks.targets import compare

_INDUSTRIAL = 100_000  # clauses
_COPIES = {"bmc-ibm-1": 3, "AProVE09-03": 10, "een-tip-uns-nusmv-t5.B": 4}


def large_files(inputs: Inputs) -> None:
    """Beside any file of the folder above 100,000 clauses, copies of smaller ones and a circuit stand in for such."""
    first = inputs.public("bmc-ibm-1") or inputs.circuit(100_000)
    cache = {"NUMBA_CACHE_DIR": str(inputs.scratch / "numba")}
    cold = today("verify", first, **cache)
    warm, plain, before, alone = medians(
        3,
        partial(today, "verify", first, **cache),
        partial(today, "verify", first, PATHFENCE_COMPILE="never"),
        partial(first_release, inputs, "verify", first),
        partial(cadical, first),
    )
    heading(f"`verify` on {first.stem}", "Today", "Against", "Ratio", "Target", "Met")
    compare("Against the first release", warm.seconds, before.seconds, 0.333)
    compare("Memory, against its allowance", warm.megabytes, 300, 1, "MB")
    compare("The same, with the cross-check's process", warm.together, 300, None, "MB")
    compare("Against CaDiCaL", warm.seconds, alone.seconds, None)
    compare("The run that compiles, against a later one", cold.seconds, warm.seconds, None)
    compare("The same, memory", cold.megabytes, warm.megabytes, None, "MB")
    compare("Uncompiled, against the first release", plain.seconds, before.seconds, 1)
    compare("The same, memory", plain.megabytes, before.megabytes, 1, "MB")

    heading("File", "Clauses", "Today", "First release", "Times as fast", "Memory", "Met", "Times CaDiCaL's time")
    copies = filter(None, (inputs.public(name, count) for name, count in _COPIES.items()))
    for file in (*inputs.public_above(_INDUSTRIAL), *copies, inputs.circuit(140_000)):
        now, before, alone = medians(
            3,
            partial(today, "verify", file, **cache),
            partial(first_release, inputs, "verify", file),
            partial(cadical, file),
        )
        faster, share = before.seconds / now.seconds, now.megabytes / before.megabytes
        met = "yes" if faster >= 5 and share <= 0.4 else "NO"
        ratios = f"{faster:.1f}", f"{share:.0%}", met, f"{now.seconds / alone.seconds:.1f}"
        row(file.stem, f"{now.json()['clauses']:,}", _spent(now), _spent(before), *ratios)


def million(inputs: Inputs) -> None:
    files = [inputs.random(size // 2, size) for size in (10**4, 10**5, 10**6)]
    today("verify", files[0])  # it fills the cache
    *runs, alone = medians(3, *(partial(today, "verify", file) for file in files), partial(cadical, files[-1]))
    heading("Easy random formulas", "Measured", "Against", "Ratio", "Target", "Met")
    compare("100,000 clauses against 10,000", runs[1].seconds, runs[0].seconds, 13)
    compare("1,000,000 clauses against 100,000", runs[2].seconds, runs[1].seconds, 13)
    compare("1,000,000 clauses against CaDiCaL", runs[2].seconds, alone.seconds, None)
    compare("Memory, against its allowance", runs[2].megabytes, 3000, 1, "MB")
    compare("The same, with the cross-check's process", runs[2].together, 3000, 1, "MB")


def _spent(run: Run) -> str:
    return f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB"
