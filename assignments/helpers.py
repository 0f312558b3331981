"""What the checks use. The student copies get this code in their first cell."""

import builtins
import contextlib
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


@contextlib.contextmanager
def own_work() -> Iterator[None]:
    """Fail if the code inside calls vlmcsim."""
    used = set()

    def watch(frame: Any, event: str, _: Any) -> None:
        if event == "call" and frame.f_globals.get("__name__", "").startswith("vlmcsim."):
            used.add(frame.f_code.co_name)

    sys.setprofile(watch)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        sys.setprofile(None)
    assert not used, "Your answer calls vlmcsim. Write this one yourself."


def expect(got: Any, wanted: Any, hint: str) -> None:
    try:
        np.testing.assert_allclose(got, wanted, rtol=0, atol=1e-8, equal_nan=False)
        same = np.shape(got) == np.shape(wanted)
    except (AssertionError, TypeError, ValueError):
        same = np.array_equal(got, wanted)
    with np.printoptions(legacy="1.21"):  # 0.5, and not np.float64(0.5)
        assert same, f"Got {got!r}, expected {wanted!r}. {hint}"


class FurtherCheckFailed(AssertionError):
    pass


def further_checks(about: str) -> Callable:
    """Run the checks that are added for marking, and report a failure without their data."""

    def run(checks: Callable) -> None:
        try:
            checks()
        except (Exception, SystemExit) as error:
            *_, (frame, _) = traceback.walk_tb(error.__traceback__)
            ours = frame.f_globals is checks.__globals__ or frame.f_globals is globals()
            if not ours or not isinstance(error, AssertionError):
                how = f"raised {type(error).__name__}"
            elif str(error).startswith("Your answer calls vlmcsim"):
                how = "called vlmcsim"
            else:
                how = "was wrong"
            raise FurtherCheckFailed(f"Your answer {how} on {about}.") from error

    return run


def _report(error: Exception, shell: Any, lacks_given: bool) -> list[str]:
    """What a notebook shows of a failed check: the sentence first, and then where it failed."""
    assert error.__traceback__
    from_check = error.__traceback__.tb_next  # above that is only the machinery of the cell
    frames = [frame for frame, _ in traceback.walk_tb(from_check)]
    in_answer = any(frame.f_globals is shell.user_ns for frame in frames)
    if isinstance(error, NotImplementedError) and in_answer:
        return [f"Write {frames[-1].f_code.co_name} first, and run its cell."]
    if type(error) is NameError and lacks_given:
        return [f"Run the cell that opens with %%given first: {error}."]
    if type(error) is NameError and not in_answer:
        return [f"Run the cells above this one first, in order: {error}."]
    if isinstance(error, AssertionError) and not in_answer:
        line = traceback.extract_tb(from_check)[0].lineno
        return [str(error) or "This check failed.", f"(Line {line} of this cell.)"]
    details = shell.InteractiveTB.structured_traceback(type(error), error, from_check, tb_offset=0)
    return [f"{type(error).__name__}: {error}", *details]


def keep_checks_apart(shell: Any, has_given: bool = False) -> None:
    """Make cells that open with %%check or %%given keep their names apart from the student's.

    Such a cell looks for a name among its own kind, then among Python's, and only then among the
    student's, where it finds the answers. The student may use its names, and never loses one.
    """
    # The shell keeps these, so that running the first cell again loses nothing.
    ours, outer, lent = shell.meta.setdefault("checks", ({}, {}, {}))
    ours.update(globals(), __builtins__=outer)
    theirs = shell.user_ns
    shell.meta.setdefault("lacks_given", has_given)

    def lend(name: str) -> None:
        if name not in theirs or (name in lent and theirs[name] is lent[name]):
            theirs[name] = lent[name] = ours[name]

    def run(line: str, cell: str) -> None:
        __tracebackhide__ = True
        outer.clear()
        outer.update(theirs | vars(builtins))
        code = "\n" + cell  # the first line of the cell counts in a traceback
        try:
            exec(compile(code, shell.compile.cache(code), "exec"), ours)
        except Exception as error:
            report = _report(error, shell, shell.meta["lacks_given"])
            vars(error)["_render_traceback_"] = lambda: report  # IPython shows this, if it is there
            raise
        finally:
            for name in ours.keys() - globals().keys():
                if not name.startswith("_"):
                    lend(name)

    def run_given(line: str, cell: str) -> None:
        __tracebackhide__ = True
        shell.meta["lacks_given"] = False
        run(line, cell)

    for name in ("expect", "further_checks", "own_work"):
        lend(name)
    shell.register_magic_function(run, "cell", "check")
    shell.register_magic_function(run_given, "cell", "given")
