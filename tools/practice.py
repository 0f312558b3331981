"""Write a small download and a roster, on which to try grading, marking and merging."""

import argparse
import shlex
from pathlib import Path

from .classroom.console import say
from .classroom.practice import write_practice


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.practice", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("practice"))
    folder = parser.parse_args().folder
    try:
        written = write_practice(folder)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    download, roster, out = (shlex.quote(str(path)) for path in (*written, folder / "grades"))
    say(f"wrote {download} and {roster}.")
    print("Of the four notebooks one is right, one has a wrong answer, one is late, and one is")
    print("from nobody in the roster. One student in the roster handed in nothing. Next:\n")
    say(f"make grade SUBMISSIONS={download} ROSTER={roster} OUT={out}")
    say(f"make mark OUT={out}")
    say(f"make merge OUT={out}")


if __name__ == "__main__":
    main()
