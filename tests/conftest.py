import warnings

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import vlmcsim as vs
from vlmcsim._engine import driver

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=10)
settings.load_profile("seeded")


@pytest.fixture(params=["interpreted", pytest.param("compiled", marks=pytest.mark.slow)])
def engine(request, monkeypatch):
    """Run a test once with each form of the kernel."""
    if request.param == "interpreted":
        monkeypatch.setattr(driver, "load_compiled", lambda: None)
    else:
        assert driver.load_compiled() is not None, "numba is part of the test environment"
        monkeypatch.setattr(driver, "WARM_UP", 0)
    yield request.param
    assert not driver._cannot_compile, "numba failed, so the interpreter ran in its place"


@pytest.fixture
def read(tmp_path):
    """Read a table from this content. A warning counts as an error."""

    def read(content, **options):
        path = tmp_path / "tree.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(action="error"):
            return vs.read_tree(path, **options)

    return read
