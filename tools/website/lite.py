"""The library's wheel, and JupyterLite with the notebooks."""

import json
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL, PYODIDE_VERSION

import vlmcsim

from .. import BUILD, SITE
from ..classroom.sets import STUDENT_COPIES
from ..upkeep.modules import run
from ..upkeep.notebooks import NOTEBOOKS
from .browser.copies import write_copy

LIVE = SITE / "live"
WHEEL = BUILD / "wheel" / f"vlmcsim-{vlmcsim.__version__}-py3-none-any.whl"
# The library's packages, and then the kernel's, which it would otherwise ask for one at a time.
PACKAGES = ["numpy", "scipy", "pandas", "matplotlib", "tqdm", "micropip", "ipython", "jedi"]
# Readers get the version that the checks run. The kernel's package names 314.0.6, with the same
# Python 3.14 and the same ABI, but the wheel in runtime.txt that the checks rely on carries this.
PYODIDE = "314.0.3"
PUBLIC_HOST = PYODIDE_CDN_URL.replace(PYODIDE_VERSION, PYODIDE) + "/"
# Pyodide has neither of these. Without comm, the kernel asks PyPI for it at each start.
_SHIPPED = "comm", "vega_datasets"
# These come along from this environment. Their buttons lead to pages that need a server.
_UNWANTED = "@jupyter/nbgrader", "@jupyter-notebook/lab-extension"
_BROWSER = Path(__file__).with_name("browser")
_BANNER = (
    '<link rel="icon" href="favicon.ico">'
    '<link rel="stylesheet" href="../reader/reader.css">'
    '<script type="module" src="../reader/reader.js"></script>'
)
_EXTENSION = {"name": "vlmcsim", "load": "../../reader/extension.js", "extension": "./extension"}
# plugins.js has its own in place of these.
_REPLACED = [
    "@jupyterlab/notebook-extension:cell-executor",
    "@jupyterlite/application-extension:download",
]
_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
# The first of these that the browser allows is used.
_STORAGE = ["asyncStorage", "localStorageWrapper", "memoryStorageDriver"]


def build_wheel() -> None:
    shutil.rmtree(WHEEL.parent, ignore_errors=True)
    run("hatchling", "build", "--target", "wheel", "--directory", WHEEL.parent)


def configure(live: Path, **settings: Any) -> None:
    """Change the settings of the kernel in a built JupyterLite."""
    path = live / "jupyter-lite.json"
    config = json.loads(path.read_text("utf-8"))
    data = config["jupyter-config-data"]
    data |= {"appName": "vlmcsim", "exposeAppInBrowser": True}
    # Forget which tabs were open: each would start a kernel, and could cover the one asked for.
    data |= {"enableMemoryStorage": True, "workspacesStorageDrivers": ["memoryStorageDriver"]}
    data |= {"contentsStorageDrivers": _STORAGE, "settingsStorageDrivers": _STORAGE}
    extensions = data["federated_extensions"]
    data["federated_extensions"] = [e for e in extensions if e["name"] not in _UNWANTED]
    data.setdefault("litePluginSettings", {}).setdefault(_KERNEL, {}).update(settings)
    path.write_text(json.dumps(config, indent=1), "utf-8")


def take_python_from(live: Path, host: str) -> None:
    """Make the kernel fetch Pyodide from this folder's address, through ``kernel.js``."""
    options = {"indexURL": host, "packages": PACKAGES}
    configure(live, pyodideUrl="./reader/kernel.js", loadPyodideOptions=options)


def add_wheels(live: Path, library: Path = WHEEL) -> None:
    """Put in the site the packages that Pyodide does not have."""
    (live / "wheels").mkdir(exist_ok=True)
    for wheel in [library, *map(_download, _SHIPPED)]:
        shutil.copy(wheel, live / "wheels")
    list_wheels(live)


def list_wheels(live: Path) -> None:
    """Tell ``kernel.js`` which archives to unpack."""
    index = live / "wheels" / "index.json"
    names = sorted(path.name for path in index.parent.iterdir() if path != index)
    index.write_text(json.dumps(names), "utf-8")


def _download(name: str) -> Path:
    """The wheel of a pure package, at the version that is installed here."""
    wheel = BUILD / "cache" / f"{name}-{version(name)}-py3-none-any.whl"
    if not wheel.exists():
        run("pip", "download", "--no-deps", "--dest", wheel.parent, f"{name}=={version(name)}")
    return wheel


def _write_files(files: Path) -> None:
    for source in NOTEBOOKS.glob("*.ipynb"):
        write_copy(source, files, f"notebooks/{source.name}")
    for source in STUDENT_COPIES.glob("*.ipynb"):
        write_copy(source, files, f"problem-sets/{source.name}")


def _add_banner() -> None:
    for_the_build = shutil.ignore_patterns("__*", "copies.py")
    shutil.copytree(_BROWSER, LIVE / "reader", ignore=for_the_build, dirs_exist_ok=True)
    page = LIVE / "lab" / "index.html"
    page.write_text(page.read_text("utf-8").replace("</head>", f"{_BANNER}</head>"), "utf-8")


def _add_extension() -> None:
    path = LIVE / "jupyter-lite.json"
    config = json.loads(path.read_text("utf-8"))
    data = config["jupyter-config-data"]
    data["federated_extensions"].append(_EXTENSION)
    data.setdefault("disabledExtensions", []).extend(_REPLACED)
    path.write_text(json.dumps(config, indent=1), "utf-8")


def build() -> None:
    """Add ``live/`` to the built book. Only Pyodide itself comes from another host."""
    shutil.rmtree(LIVE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        _write_files(Path(scratch) / "files")
        options = "--apps", "lab", "--no-sourcemaps", "--no-unused-shared-packages"
        run("jupyterlite_core", "build", "--output-dir", LIVE, *options, cwd=Path(scratch))
    _add_banner()
    _add_extension()
    add_wheels(LIVE)
    take_python_from(LIVE, PUBLIC_HOST)
