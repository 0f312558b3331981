"""The kernels compiled by numba, and the compiled forms of the functions in ``source``.

A batch needs U at scattered places, and a call to NumPy for each would cost more than the
sample. So the step of PCG64DXSM is repeated here; the tests hold it to NumPy's, bit for bit.
"""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from ..uniforms import JUMP, PERIOD, Uniforms
from . import algorithm2, automaton, chain, propp_wilson, source, walk

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_INLINE: Any = _OPTIONS | {"forceinline": True}
_MULTIPLIER = 0xDA942042E4DD58B5
_BETWEEN_PAUSES = 2**18  # values of U

# The places in a cursor: the state at time 0 and the increment, each as a high and a low word; the
# path that it is on; and the values made since the last pause. Given values have no cursor.
_STATE, _INCREMENT, _PATH, _MADE = 0, 2, 4, 5


def _words(*numbers: int) -> list[int]:
    return [half for number in numbers for half in divmod(number % PERIOD, 2**64)]


# A leap maps the state s to a·s + g·increment. Rows (a, g) go 2^j ahead, 2^j back, or a path on.
_AHEAD, _BACK, _NEXT_PATH = 0, 62, 124
_STEPS = [*(2**j for j in range(62)), *(PERIOD - 2**j for j in range(62)), JUMP]
_POWERS = (pow(_MULTIPLIER, steps, (_MULTIPLIER - 1) * PERIOD) for steps in _STEPS)
_LEAPS = np.array([_words(a, (a - 1) // (_MULTIPLIER - 1)) for a in _POWERS], np.uint64)


def cursor(u: Uniforms, start: int) -> np.ndarray:
    """The generator of U at the time ``start`` of its first path."""
    bits = u.generator(start).state["state"]
    return np.array(_words(bits["state"], bits["inc"], 0), np.uint64)


@intrinsic
def _multiply_add(_: Any, s1: Any, s0: Any, a1: Any, a0: Any, c1: Any, c0: Any) -> Any:
    """s·a + c modulo 2^128, each number given as its high and low word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        s, a, c = (
            builder.or_(builder.shl(builder.zext(high, wide), wide(64)), builder.zext(low, wide))
            for high, low in zip(args[::2], args[1::2], strict=True)
        )
        total = builder.add(builder.mul(s, a), c)
        halves = builder.trunc(builder.lshr(total, wide(64)), word), builder.trunc(total, word)
        return context.make_tuple(builder, signature.return_type, halves)

    return numba.types.UniTuple(numba.uint64, 2)(*[numba.uint64] * 6), generate


@intrinsic
def _call(_: Any, address: Any, first: Any, second: Any) -> Any:
    """Call the Python function at ``address``. If it raises, so does the kernel."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        python = context.get_python_api(builder)
        numbers = [python.long_from_longlong(value) for value in args[1:]]
        result = python.call_function_objargs(builder.inttoptr(args[0], python.pyobj), numbers)
        for number in numbers:
            python.decref(number)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        value = python.long_as_longlong(result)
        python.decref(result)
        return value

    return numba.int64(numba.int64, numba.int64, numba.int64), generate


@register_jitable(**_INLINE)
def _leap(at: Any, row: int, high: Any, low: Any) -> Any:
    leap, zero = _LEAPS[row], np.uint64(0)
    c1, c0 = _multiply_add(at[_INCREMENT], at[_INCREMENT + 1], leap[2], leap[3], zero, zero)  # type: ignore
    return _multiply_add(high, low, leap[0], leap[1], c1, c0)


@register_jitable(**_OPTIONS)
def _generate(at: Any, pause: int, path: int, first: int, out: Any) -> None:
    """Fill ``out`` with U from the time ``first`` on."""
    high, low = at[_STATE], at[_STATE + 1]
    for _ in range(path - np.int64(at[_PATH])):
        high, low = _leap(at, _NEXT_PATH, high, low)
    at[_STATE], at[_STATE + 1], at[_PATH] = high, low, path
    distance, row = abs(first), _AHEAD if first > 0 else _BACK
    while distance:
        if distance & 1:
            high, low = _leap(at, row, high, low)
        distance, row = distance >> 1, row + 1
    multiplier, c1, c0 = np.uint64(_MULTIPLIER), at[_INCREMENT], at[_INCREMENT + 1]
    for j in range(len(out)):
        bits = (high ^ (high >> np.uint64(32))) * multiplier
        bits = (bits ^ (bits >> np.uint64(48))) * (low | np.uint64(1))
        out[j] = np.int64(bits >> np.uint64(11)) * 2.0**-53
        high, low = _multiply_add(high, low, np.uint64(0), multiplier, c1, c0)  # type: ignore
    at[_MADE] += len(out)
    if at[_MADE] > _BETWEEN_PAUSES:
        at[_MADE] = _call(pause, path, max(first, 0))  # type: ignore


def _load_past(s: Any, path: Any, loaded: Any, stop: Any) -> None:
    if len(s.cursor):
        _generate(s.cursor, s.pause, path, -stop, s.past[loaded:stop][::-1])
    else:
        _call(s.load_past, loaded, stop)  # type: ignore


def _load_window(s: Any, path: Any, first: Any) -> None:
    if len(s.cursor):
        _generate(s.cursor, s.pause, path, first, s.window[: s.n - first])
    else:
        _call(s.load_window, path, first)  # type: ignore


def _cell(ends: Any, first: Any, width: Any, u: Any) -> Any:
    """A search with no branch on u, which the processor could not predict."""
    at = np.uint64(first)
    if width <= 4:
        return (ends[at] <= u) + (ends[at + np.uint64(1)] <= u) + (ends[at + np.uint64(2)] <= u)
    low, size = first, width
    while size > 1:
        half = size >> 1
        low += half * (ends[low + half - 1] <= u)
        size -= half
    return low - first


def _register() -> int:
    """Tell numba of every kernel function. Returns a digest of them, to key its cache on."""
    forms: dict[Any, Any] = {
        source.call: lambda function, first, second: _call(function, first, second),  # type: ignore
        source.load_past: _load_past,
        source.load_window: _load_window,
        source.cell: _cell,
    }
    modules = (algorithm2, automaton, chain, propp_wilson, source, walk)
    for plain in {
        f for module in modules for _, f in inspect.getmembers(module, inspect.isfunction)
    }:
        form = forms.get(plain, plain)
        overload(plain, jit_options=_INLINE, strict=False)(lambda *args, form=form: form)
    text = b"".join(Path(inspect.getfile(module)).read_bytes() for module in modules)
    return int.from_bytes(hashlib.sha256(text).digest()[:4], "big")


_DIGEST = _register()
_entries: dict[Any, Callable[..., int]] = {}


def entry_point(kernel: Any, arguments: tuple[Any, ...], code_type: np.dtype) -> Callable[..., int]:
    """The machine code of a kernel, so that a call need not inspect its arguments again."""
    key = kernel, code_type
    if key not in _entries:
        _entries[key] = _compile(_entry(kernel, code_type), tuple(map(numba.typeof, arguments)))
    return _entries[key]


def _entry(kernel: Any, code_type: np.dtype) -> Callable[..., int]:
    """A function of this file that calls the kernel, for numba to compile and keep on disk.

    numba drops what it has kept when this file changes, or a value that the function closes over.
    The kernels are in other files, so it closes over a digest of those.
    """
    digest = _DIGEST

    # The arguments that ``Job.run`` gives every kernel: three of its own, and three in common.
    def entry(own1: Any, own2: Any, own3: Any, u: Any, results: Any, first_path: Any) -> int:
        _ = digest
        return kernel(own1, own2, own3, u, results, first_path)

    entry.__qualname__ = f"{kernel.__name__}_{code_type}"  # each has its own files in the cache
    return entry


def _compile(function: Callable[..., int], types: tuple[Any, ...]) -> Callable[..., int]:
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to write the cache
        dispatcher = numba.njit(**_OPTIONS)(function)
    try:
        return dispatcher.compile(types)
    except Exception:  # a damaged file in the cache: empty it. Any other fault comes again.
        dispatcher.recompile()
        return dispatcher.compile(types)
