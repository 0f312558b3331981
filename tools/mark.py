"""Open a page on which to read and mark the written answers. It saves to by_hand.csv."""

import argparse
import contextlib
import threading
import webbrowser
from pathlib import Path

from .classroom.marking import marking_page, serve
from .classroom.term import read_term


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.mark", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="*", default=[Path("grades")])
    parser.add_argument("--roster", type=Path, help="it stays in force until you give another")
    parser.add_argument("--port", type=int, default=0, help="by default, any free port")
    options = parser.parse_args()
    try:
        marking_page(read_term(options.folder, options.roster))
        server, address = serve(options.folder, options.port)
    except (ValueError, OSError, OverflowError) as error:
        parser.error(str(error))
    print(f"Marking at {address} (Ctrl-C stops)", flush=True)
    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with server, contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main()
