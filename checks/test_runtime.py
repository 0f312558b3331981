"""Where Pyodide comes from. Both of its sources are made here from the mirror.

So these pass whichever source the mirror came from, and while the other is down.
"""

import filecmp
import json
import re
import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest

from tools import ROOT
from tools.website import lite, runtime
from tools.website.runtime import MIRROR, PINS, unpack

from .conftest import serving


def same_as_the_mirror(folder):
    names = sorted(path.name for path in MIRROR.iterdir())
    return filecmp.cmpfiles(MIRROR, folder, names, shallow=False)[0] == names


@pytest.fixture
def release(tmp_path):
    """The release's folder and address, and pins that fit it."""
    folder = shutil.copytree(MIRROR, tmp_path / "release")
    pins = json.loads(PINS.read_text("utf-8"))
    pins |= json.loads((folder / "pyodide-lock.json").read_text("utf-8"))
    pinned = tmp_path / "pins.json"
    pinned.write_text(json.dumps(pins), "utf-8")
    with serving(folder) as address:
        yield folder, address, pinned


@pytest.fixture
def pypi(tmp_path, monkeypatch):
    """Stands in for the wheels of runtime.txt: the pure packages, and one that carries the rest."""
    names = re.findall(r"^([\w-]+)==", PINS.with_suffix(".txt").read_text("utf-8"), re.MULTILINE)
    packages = json.loads(PINS.read_text("utf-8"))["packages"]
    wheels = {name: MIRROR / packages[name]["file_name"] for name in names if name in packages}
    with zipfile.ZipFile(tmp_path / "carrier.whl", "w") as carrier:
        for path in set(MIRROR.iterdir()) - set(wheels.values()):
            carrier.write(path, f"open_webui/frontend/pyodide/{path.name}")
    monkeypatch.setattr(runtime, "_download", lambda: {**wheels, "open-webui": carrier.filename})


@pytest.mark.parametrize("target", ["checks", "live"])
def test_the_checks_ask_the_makers_first(target, monkeypatch, tmp_path):
    plan = subprocess.check_output(["make", "--dry-run", target], cwd=ROOT, text=True)
    (options,) = re.findall(r"-m tools\.runtime(.*)", plan)
    asked = []
    monkeypatch.setattr(runtime, "unpack", lambda host: asked.append(host))
    monkeypatch.setattr(lite, "LIVE", tmp_path / "no site")
    monkeypatch.setattr(sys, "argv", ["runtime", *options.split()])
    runpy.run_module("tools.runtime", run_name="__main__")
    assert asked == [lite.PUBLIC_HOST]


def test_the_makers_release_comes_first_and_its_own_lock_is_not_trusted(
    release, tmp_path, monkeypatch
):
    folder, address, pinned = release
    (folder / "pyodide-lock.json").write_text("{}")
    monkeypatch.setattr(runtime, "_download", lambda: pytest.fail("PyPI was asked"))
    unpack(address, tmp_path / "got", pinned)
    assert same_as_the_mirror(tmp_path / "got")


@pytest.mark.parametrize(
    ("file", "content", "reason"),
    [("pyodide.asm.wasm", None, "404"), ("numpy-*.whl", b"other", "does not have the hash")],
)
def test_a_release_that_fails_gives_way_to_pypi(
    release, pypi, tmp_path, capsys, file, content, reason
):
    folder, address, pinned = release
    path = next(folder.glob(file))
    path.unlink()
    if content:
        path.write_bytes(content)
    unpack(address, tmp_path / "got", pinned)
    assert reason in capsys.readouterr().out
    assert same_as_the_mirror(tmp_path / "got")


def test_a_file_that_is_not_the_makers_is_refused_from_both_and_nothing_is_lost(release, pypi):
    folder, address, pinned = release
    pins = json.loads(pinned.read_text("utf-8"))
    pins["packages"]["scipy"]["sha256"] = "0" * 64
    pinned.write_text(json.dumps(pins), "utf-8")
    with pytest.raises(SystemExit, match=r"scipy-.* does not have the hash"):
        unpack(address, folder, pinned)
    assert same_as_the_mirror(folder)
