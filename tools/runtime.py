"""Put a local Pyodide, and its bytecode, into the built book: ``python -m tools.runtime``."""

import argparse
from pathlib import Path

from .website.bytecode import add_bytecode
from .website.lite import LIVE, PUBLIC_HOST
from .website.runtime import install, pin, unpack

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--bytecode-only",
        action="store_true",
        help="for the published book and its checks: readers get Pyodide from its makers' host",
    )
    parser.add_argument(
        "--mirror-only",
        action="store_true",
        help="the same, but compile with the Pyodide on PyPI, and ask no other host",
    )
    parser.add_argument(
        "--pin",
        type=Path,
        metavar="FOLDER",
        help="rewrite runtime.json from the makers' npm package pyodide, unpacked in FOLDER",
    )
    options = parser.parse_args()
    if options.pin:
        pin(options.pin)
    elif options.bytecode_only or options.mirror_only:
        unpack(host=None if options.mirror_only else PUBLIC_HOST)
        if LIVE.is_dir():
            add_bytecode(LIVE)
    else:
        unpack()
        install(LIVE)
        add_bytecode(LIVE)
