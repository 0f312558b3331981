"""The library's tests pass with the oldest releases that pyproject.toml allows."""

import json
import os
import subprocess
import sys
import tomllib

from packaging.requirements import Requirement
from packaging.version import Version

from tools import ROOT
from tools.upkeep.pins import PYTHONS

EXTRAS = "fast", "fit", "excel"
# What the tests themselves import. Later releases of pyarrow need NumPy 2.
FOR_THE_TESTS = "pytest", "hypothesis", "joblib", "polars", "pyarrow<18", "nbclient", "ipykernel"


def lower_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
    requirements = map(Requirement, [*project["dependencies"], *extras])
    return {
        requirement.name: Version(bound.version)
        for requirement in requirements
        for bound in requirement.specifier
        if bound.operator == ">="
    }


def uv(*arguments):
    return subprocess.check_output([sys.executable, "-m", "uv", *map(str, arguments)], text=True)


def test_the_library_runs_on_its_lower_bounds(tmp_path):
    uv("venv", "--quiet", "--python", sys.executable, tmp_path / "env")
    python = tmp_path / "env/bin/python"
    install = "pip", "install", "--quiet", "--python", python, "--only-binary=:all:"
    bounds = lower_bounds()
    uv(*install, "--resolution=lowest-direct", *(f"{name}>={at}" for name, at in bounds.items()))
    uv(*install, *FOR_THE_TESTS)
    uv("pip", "install", "--quiet", "--python", python, "--no-deps", "--editable", ROOT)

    # A later Python has no wheels of the oldest releases, and gets the oldest that it has.
    if "{}.{}".format(*sys.version_info) == PYTHONS[0]:
        listed = json.loads(uv("pip", "list", "--quiet", "--python", python, "--format=json"))
        installed = {package["name"]: Version(package["version"]) for package in listed}
        assert {name: installed[name] for name in bounds} == bounds

    tests = "tests", "--ignore=tests/tools", "--quiet", "-p", "no:cacheprovider"
    path = os.pathsep.join([str(python.parent), os.environ["PATH"]])
    environment = {"NUMBA_CACHE_DIR": str(tmp_path / "numba"), "PATH": path}
    done = subprocess.run(
        [python, "-m", "pytest", *tests],
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr[-2000:]
