"""What the commands print."""

import shlex
import sys
from pathlib import Path


def say(line: str) -> None:
    """Print a line with names in it. A letter that the output lacks is given by its code."""
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def make_command(target: str, folders: list[Path], into: Path | None = None) -> str:
    """The command that marks or merges these folders, ready to paste."""
    names = [str(folder) for folder in folders]
    if len(names) > 1:  # the Makefile splits the list again, inside double quotes
        names = [shlex.quote(name).replace("'\"'\"'", r"'\''") for name in names]
    command = f"make {target} OUT={shlex.quote(' '.join(names))}"
    return f"{command} INTO={shlex.quote(str(into))}" if into else command
