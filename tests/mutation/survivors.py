"""The last step of `make mutants`: every mutant that the tests let through must be explained in sound.tsv."""

import csv
import subprocess
import sys
from pathlib import Path

from mutmut.mutation.diff_apply import get_diff_for_mutant


def survivors():
    """Each as its function and its changed text. mutmut's own numbers shift with every edit."""
    listing = subprocess.run([sys.executable, "-m", "mutmut", "results"], capture_output=True, text=True, check=True)
    for line in listing.stdout.splitlines():
        name, _, status = line.strip().partition(": ")
        if status != "timeout":  # a mutant that hangs has failed the tests
            diff = get_diff_for_mutant(name).splitlines()[2:]
            changed = [" ".join(row[1:].split()) for row in diff if row.startswith("+")]
            removed = ["without " + " ".join(row[1:].split()) for row in diff if row.startswith("-")]
            yield name.split("__mutmut")[0].split("ǁ")[-1].split(".x_")[-1], " ".join(changed or removed)


if __name__ == "__main__":
    table = Path(__file__).with_name("sound.tsv").read_text().splitlines()
    rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
    explained, found = {(row["function"], row["mutant"]) for row in rows}, set(survivors())
    for title, mutants in (("unexplained", found - explained), ("no longer survives", explained - found)):
        sys.stdout.writelines(f"{title}\t{function}\t{text}\n" for function, text in sorted(mutants))
    sys.stdout.write(f"{len(found)} mutants survive, and {len(found & explained)} of them are shown to be sound\n")
    sys.exit(found != explained)
