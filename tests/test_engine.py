"""The engine's buffers, caches and two forms. Speed is for the benchmarks."""

import subprocess
import sys
import tracemalloc
from collections import Counter

import numpy as np
import pytest

import vlmcsim as vs
from vlmcsim import alphabets
from vlmcsim._engine import answers, chain, driver, memory, source
from vlmcsim.trees import states

from .models import binary, deep_tree, full_tree

pytestmark = pytest.mark.slow


def assert_matches_algorithm2(tree, n, u):
    fast, plain = vs.sample(tree, n, rng=u, method="algorithm2"), vs.algorithm2(tree, 0, n - 1, u)
    assert fast.theta == plain.theta
    assert np.array_equal(fast.past, plain.past)
    assert np.array_equal(fast.symbols, plain.symbols)
    return fast


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True, timeout=180)


@pytest.mark.parametrize("tree", [binary(), full_tree(2, 5), full_tree(4, 3)])
def test_long_windows(engine, tree):
    assert_matches_algorithm2(tree, 2 * driver.CHUNK + 301, vs.Uniforms(0))


def test_a_walk_whose_parts_meet_late_or_never(engine):
    tree = vs.FiniteTree({"0": {0: 1e-4, 1: 1 - 1e-4}, "1": {0: 1 - 1e-4, 1: 1e-4}})
    assert_matches_algorithm2(tree, 3 * driver.CHUNK + 2, vs.Uniforms(0))


def test_deep_runs(engine):
    tree = binary(transition=lambda v: {1: 0.91, 2: 0.09}, epsilon={2: 0.09})
    assert min(assert_matches_algorithm2(tree, 5, vs.Uniforms(s)).theta for s in range(5)) < -1024


def test_a_late_site_can_send_the_search_back(engine):
    tree = binary(lookback=lambda k: 9000 if k == 5 else 0)
    values = np.full(20_000, 0.3)
    values[18_400:18_406] = [0.1] * 5 + [0.9]
    draw = assert_matches_algorithm2(tree, 9000, vs.Uniforms.from_values(values, start=-10_000))
    assert draw.theta == 8399 - 9000


def test_values_on_the_cuts(engine):
    cuts = np.array([0, 0.2, 0.25, 0.4, 0.5, 0.75, 0.8])
    edges = np.concatenate([cuts, np.nextafter(cuts, 1), np.nextafter([*cuts[1:], 1], 0)])
    u = vs.Uniforms.from_values(np.random.default_rng(0).choice(edges, 2000), start=-1000)
    finite = vs.FiniteTree({"0": {0: 0.25, 1: 0.75}, "1": {0: 0.5, 1: 0.5}})
    for tree in (binary(), finite):
        assert_matches_algorithm2(tree, 1000, u)


def test_each_context_is_asked_for_once(engine):
    calls = Counter()
    tree = binary(transition=lambda v: calls.update([v]) or {1: 0.5, 2: 0.5})
    calls.clear()
    vs.sample(tree, 20_000, rng=0)
    assert len(calls) > 50 and set(calls.values()) == {1}


def test_a_full_cache_changes_nothing(engine, monkeypatch):
    monkeypatch.setattr(memory, "MOST_ENTRIES", 64)
    assert_matches_algorithm2(binary(lookback=lambda k: 40 if k == 7 else k), 5000, vs.Uniforms(0))


def test_a_constant_transition_needs_no_callbacks(engine, monkeypatch):
    monkeypatch.setattr(answers.Answers, "row", lambda *_: pytest.fail("asked for a row"))
    assert_matches_algorithm2(vs.examples.simulation_study(0.2), 3000, vs.Uniforms(0))


def test_no_cache_outlives_a_call(engine):
    law = {1: 0.2, 2: 0.8}
    tree = binary(transition=lambda v: law)
    vs.sample(tree, 500, rng=0)
    law.update({1: 0.8, 2: 0.2})
    assert_matches_algorithm2(tree, 500, vs.Uniforms(0))


def test_switching_to_compiled_code_in_the_middle_of_a_job(monkeypatch):
    compiled, interpreted = driver.load_compiled(), []
    tree, u = vs.examples.simulation_study(0.15), vs.Uniforms(0)

    def ready_after_a_while():
        """Each refusal lets the interpreter go on to its next pause."""
        interpreted.append(len(interpreted) < 500)
        return None if interpreted[-1] else compiled

    monkeypatch.setattr(driver, "WARM_UP", 0)
    monkeypatch.setattr(driver, "load_compiled", ready_after_a_while)
    theta = vs.sample(tree, 1, size=300, rng=u).theta
    assert interpreted == [True] * 500 + [False]
    assert theta.tolist() == [vs.algorithm2(tree, 0, 0, u.replicate(r)).theta for r in range(300)]


def test_working_memory_does_not_grow_with_the_window():
    vs.sample(binary(), 10**6, rng=0)
    tracemalloc.start()
    draw = vs.sample(full_tree(2, 3), 5 * 10**7, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert draw.codes.nbytes == 5 * 10**7 > peak - 10**7


def test_a_small_sample_loads_nothing_heavy():
    code = "import sys, vlmcsim as vs; vs.sample(vs.examples.identity_lookback(), 1000); "
    code += "print(sorted({'numba', 'matplotlib', 'pandas', 'scipy'} & set(sys.modules)))"
    assert python(code) == "[]\n"


def test_the_same_answer_without_numba():
    draw = "vs.sample(vs.examples.identity_lookback(), 250_000, rng=0).symbols[-40:].tolist()"
    code = f"import sys; sys.modules['numba'] = None; import vlmcsim as vs; print({draw})"
    assert python(code).strip() == str(eval(draw))


@pytest.mark.parametrize(
    "setup", ["", "sys.modules['numba'] = None"], ids=["compiled", "interpreted"]
)
def test_ctrl_c_stops_a_long_run(setup):
    code = f"""
import _thread, signal, sys, threading
{setup}
import vlmcsim as vs
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
vs.sample(vs.examples.identity_lookback(), 250_000, rng=0)
threading.Timer(0.3, _thread.interrupt_main).start()
try:  # this job would take hours
    vs.sample(vs.examples.simulation_study(0.06), 1, size=10**7, rng=0, max_depth=10**8)
except KeyboardInterrupt:
    print("stopped")
"""
    assert python(code) == "stopped\n"


def test_long_contexts_are_asked_for_once(engine):
    calls = Counter()
    tree = vs.examples.renewal(lambda i: calls.update([i]) or 0.002, {2: 0.002})
    calls.clear()
    vs.sample(tree, 10_000, rng=0)
    assert max(calls) > 1000 and set(calls.values()) == {1}


def test_a_deep_tree_is_sampled_without_listing_its_states():
    tree = deep_tree(200)
    assert tree.depth == 200 and tree.is_complete()
    draw = vs.sample(tree, 10, rng=0)
    assert draw.method == "algorithm2" and "states" not in vars(tree)
    assert np.array_equal(draw, vs.algorithm2(tree, 0, 9, 0))


def test_a_small_job_is_interpreted_even_after_a_large_one(monkeypatch):
    vs.sample(binary(), 10**6, rng=0)
    monkeypatch.setattr(driver.time, "perf_counter", lambda: 0.0)
    monkeypatch.setattr(driver, "load_compiled", lambda: pytest.fail("compiled"))
    assert len(vs.sample(binary(), 10, rng=0)) == 10


LARGE = "vs.sample(vs.examples.simulation_study(0.5), 300_000, rng=0).symbols[-40:].tolist()"


def test_a_broken_numba_warns_once(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('needs another NumPy')")
    code = f"""
import sys, warnings
sys.path.insert(0, {str(tmp_path)!r})
import vlmcsim as vs
with warnings.catch_warnings(record=True, action="always") as seen:
    print({LARGE}, {LARGE}, *(warning.message for warning in seen), sep="\\n")
"""
    first, second, warning = python(code).splitlines()
    assert first == second == str(eval(LARGE)) and "needs another NumPy" in warning


def test_a_numba_that_cannot_compile_warns_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = f"""
import warnings
import numba.core.compiler
import vlmcsim as vs
def fail(*arguments, **options):
    raise RuntimeError("no code for this processor")
numba.core.compiler.compile_extra = fail
with warnings.catch_warnings(record=True, action="always") as seen:
    print({LARGE}, {LARGE}, *(warning.message for warning in seen), sep="\\n")
"""
    first, second, warning = python(code).splitlines()
    assert first == second == str(eval(LARGE)) and "no code for this processor" in warning


def test_an_error_in_the_model_is_not_blamed_on_numba(engine, recwarn):
    tree = binary(lookback=lambda k: k if k < 12 else 1 // 0)
    with pytest.raises(ZeroDivisionError):
        vs.sample(tree, 10**5, rng=0)
    assert not recwarn


def test_compiled_code_is_kept_on_disk_until_a_kernel_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def files_after_a_run(change):
        code = f"from vlmcsim._engine import compiled; compiled._DIGEST += {change}; "
        code += "import vlmcsim as vs; "
        code += "vs.sample(vs.examples.bounded(), 1, size=10**5, rng=0, method='stationary')"
        python(code)
        return len(list(tmp_path.rglob("*.nbc")))

    first = files_after_a_run(0)
    assert files_after_a_run(0) == first > 0
    assert files_after_a_run(1) == 2 * first


def test_empty_cache_files_are_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = "import vlmcsim as vs; print(vs.sample(vs.examples.bounded(), 1, size=10**5, rng=0, "
    code += "method='propp-wilson').theta.sum())"
    expected = python(code)
    files = {path.suffix: path for path in sorted(tmp_path.rglob("*.nb?"))[1:3]}
    assert len(files) == 2  # one kernel's index and the other's code
    for path in files.values():
        path.write_bytes(b"")
    assert python(code) == expected and all(path.stat().st_size for path in files.values())


# A kernel's room is a power of two, so these lie on both sides of the first enlargement.
@pytest.mark.parametrize("depth", [2**k + more for k in range(0, 15, 2) for more in (0, 1)])
@pytest.mark.parametrize("method", ["algorithm2", "propp-wilson"])
def test_a_run_may_go_back_exactly_max_depth(engine, method, depth):
    tree = vs.FiniteTree([[0.9, 0.1], [0.1, 0.9]])  # it forgets its past only where U < 0.2
    u = vs.Uniforms.from_values([0.05] + [0.5] * depth, start=-depth)
    assert vs.sample(tree, 1, rng=u, method=method, max_depth=depth).theta == -depth
    with pytest.raises(vs.DepthExceeded):
        vs.sample(tree, 1, rng=u, method=method, max_depth=depth - 1)


def test_given_values_are_blamed_if_they_end_within_max_depth(engine):
    u = vs.Uniforms.from_values([0.9, 0.9, 0.9], start=-2)
    with pytest.raises(ValueError, match="time -3 is needed"):
        vs.sample(binary(), 1, rng=u, max_depth=3)
    with pytest.raises(vs.DepthExceeded):
        vs.sample(binary(), 1, rng=u, max_depth=2)


def test_a_stationary_start_needs_no_depth(engine):
    draw = lambda **options: vs.sample(
        full_tree(2, 2), 3, size=40, rng=0, method="stationary", **options
    )
    assert np.array_equal(draw(max_depth=0), draw())


def test_every_number_that_is_masked_fits_under_the_mask():
    widest_row = 2 * alphabets._LARGEST  # a regular symbol has two intervals
    most_states = states.LARGEST_TABLE  # of a chain on one symbol
    for limit in (widest_row, memory.MOST_ENTRIES, chain.JUMP_ENTRIES, most_states):
        assert limit & source.INDEX_MASK == limit
