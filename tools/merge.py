"""Merge the marks of grades folders into marks.csv, totals.csv and fresh feedback pages."""

import argparse
from pathlib import Path

from .classroom.console import make_command, say
from .classroom.matching import UNASSIGNED
from .classroom.merging import COMBINED, destination, merge
from .classroom.term import distinct


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.merge", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="*", default=[Path("grades")])
    parser.add_argument("--roster", type=Path, help="it stays in force until you give another")
    parser.add_argument(
        "--out", type=Path, help=f"by default the folder itself, or {COMBINED} beside the first"
    )
    options = parser.parse_args()
    out = options.out or destination(distinct(options.folder))
    try:
        totals = merge(*options.folder, roster=options.roster, into=out)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    strays = [row for row in totals if str(row["student"]).startswith(UNASSIGNED)]
    done = sum(row["total"] is not None for row in totals)
    say(f"wrote {out / 'totals.csv'}: {done} of {len(totals) - len(strays)} students have a total")
    for copy in sorted(out.glob("roster_import*")):
        say(f"the file to import is {copy}")
        if not options.roster:
            again = make_command("merge", distinct(options.folder), options.out)
            say(f"Before you import it, merge with a fresh export: {again} ROSTER=export.csv")
    if strays:
        print(f"files still to assign: {len(strays)}. They are listed at the end of totals.csv.")


if __name__ == "__main__":
    main()
