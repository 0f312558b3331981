"""Grade a download of submitted notebooks into grades.csv, by_hand.csv and feedback pages.

This runs the students' code with your rights. Use an account or machine that you can throw away.
"""

import argparse
import signal
import sys
from pathlib import Path

if __name__ == "__main__":  # before the imports below, which take seconds
    STOPPED = "\nGrading was stopped. Delete its unfinished folder, if any, and grade again."
    signal.signal(signal.SIGINT, lambda *_: sys.exit(STOPPED))

from .classroom.console import make_command, say
from .classroom.grading import grade


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.grade", description=__doc__)
    parser.add_argument("submissions", help="a folder or zip, with a file or folder per student")
    parser.add_argument("--out", type=Path, default=Path("grades"), help="a new or empty folder")
    parser.add_argument("--timeout", type=int, default=60, help="seconds allowed for each cell")
    parser.add_argument("--roster", type=Path, help="an exported gradebook, or a list of names")
    options = parser.parse_args()
    if not options.submissions or options.timeout < 1:
        parser.error(
            "name a folder of submissions (make grade SUBMISSIONS=…) and a timeout of 1 or more"
        )
    try:
        grade(Path(options.submissions), options.out, options.timeout, options.roster)
    except ValueError as error:
        parser.error(str(error))
    mark = make_command("mark", [options.out])
    say(f"wrote {options.out / 'grades.csv'}. Next, for the written answers: {mark}")


if __name__ == "__main__":
    main()
