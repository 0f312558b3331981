"""What the samplers return, and what they raise."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from . import _display
from .alphabets import Alphabet, Naturals, Symbol, Word
from .trees import ContextTree, FiniteTree, ReferenceStringTree
from .trees.laws import COMBS
from .uniforms import Uniforms

if TYPE_CHECKING:
    import pandas as pd

MAX_DEPTH = 10**6
"""How far before the window a sampler goes, unless ``max_depth=`` says otherwise."""


class DepthExceeded(RuntimeError):
    """The regeneration time lies more than ``max_depth`` steps before the window.

    Attributes:
        u: The sequence U of the call that failed. Pass it as ``rng=`` with a larger ``max_depth``.

    Examples:
        >>> slow = vs.examples.simulation_study(0.1)
        >>> try:
        ...     draw = vs.sample(slow, 100, max_depth=10)
        ... except vs.DepthExceeded as error:
        ...     draw = vs.sample(slow, 100, rng=error.u)
    """

    u: Uniforms | None = None


def likely_cause(tree: ContextTree) -> str:
    """Why a search may go too deep, or nothing if the usual cause, a fast lookback, fits."""
    if isinstance(tree, ReferenceStringTree):
        return ""
    if isinstance(tree, FiniteTree):
        return "The floors may be very small, or this U may just be a slow one."
    return (
        "The regular symbols may never spell a word that holds its own context, and then no depth "
        f"is enough. {COMBS} Otherwise the floors may be very small, or this U may be a slow one."
    )


def too_deep(max_depth: int, u: Uniforms, cause: str = "") -> DepthExceeded:
    """The error for a search that has gone ``max_depth`` steps back, with its likely cause."""
    cause = cause or (
        "The lookback may grow too fast for the floors (see tree.growth()), "
        "the floors may be very small, or this U may just be a slow one."
    )
    error = DepthExceeded(
        f"No regeneration time within max_depth={max_depth} steps before the window. {cause} "
        f"Raise max_depth and keep the same seed, which is error.u = {u!r}: retrying with other "
        "seeds until one succeeds biases the law of the sample."
    )
    error.u = u
    return error


def check_depth(depth: int, max_depth: int, u: Uniforms, cause: str = "") -> None:
    """Stop as soon as θ is known to be too far back, without walking there."""
    if depth > max_depth:
        raise too_deep(max_depth, u, cause)


class Move(NamedTuple):
    """One move of Algorithm 2.

    Attributes:
        kind: ``"draw"`` (U one step further back), ``"write"`` (a symbol) or ``"stuck"`` (F is ★).
        line: The line of the paper's pseudo-code.
        time: The site concerned.
        u: U at that site.
        symbol: The symbol written, or ``STAR``.
        context: The context used; None where the move used none.
    """

    kind: str
    line: int
    time: int
    u: float
    symbol: Symbol
    context: Word | None


@dataclass(frozen=True, eq=False, repr=False)
class Sample(NDArrayOperatorsMixin):
    """An exact sample of the stationary chain on a window, or a batch of them, one to a row.

    It serves as an array of its symbols, with integers as ``int64``: index it, compare it with a
    symbol, do arithmetic on it, or pass it to NumPy. What you take from it so is a copy. Two
    samples are ``==`` only if they are one object, so compare their symbols with
    ``numpy.array_equal``.

    Attributes:
        alphabet: The tree's alphabet.
        codes: Each symbol's position in the alphabet: one byte each, for up to 256 symbols.
        start: The time m of the first symbol.
        theta: The latest time k ≤ m such that $U_k, …, U_n$ decide the window: by Algorithm 2
            (the paper's θ[m, n]), or with ``"propp-wilson"`` whatever the past before k.
            None for the last two methods.
        method: ``"algorithm1"``, ``"algorithm2"``, ``"propp-wilson"``, ``"cff"``, ``"stationary"``,
            or ``"forward"`` for the result of ``simulate``, which is not stationary.
        past: $X_θ, …, X_{m-1}$, which are not an exact sample. None unless one path was built.
        steps: From ``algorithm2``: its backward draws plus the symbols it wrote, N[m, n] of §9.2.
        trace: From ``algorithm2(..., trace=True)``: its moves in order.
        u: The sequence U behind it. Pass it as ``rng=`` to repeat or extend the sample.

    Examples:
        >>> draw = vs.sample(vs.examples.identity_lookback(), 8, rng=0)
        >>> draw * 100
        array([200, 200, 100, 200, 200, 100, 200, 200])
        >>> int((draw == 2).sum())
        6
    """

    alphabet: Alphabet | Naturals
    codes: np.ndarray
    start: int
    theta: Any
    method: str
    past: np.ndarray | None = field(default=None, kw_only=True)
    steps: int | None = field(default=None, kw_only=True)
    trace: tuple[Move, ...] | None = field(default=None, kw_only=True)
    u: Uniforms | None = field(default=None, kw_only=True)

    @cached_property
    def symbols(self) -> np.ndarray:
        """$X_m, …, X_n$ in the alphabet's own symbols. Small integers come as ``int8``."""
        return self.alphabet.decode(self.codes)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(_detached(self.symbols), dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        written = options.get("out", ())
        if method == "at":
            written = inputs[:1]
        if any(isinstance(array, Sample) for array in written):
            raise TypeError("A Sample cannot be changed. Work on numpy.array(draw).")
        # A Sample left among the arguments, as in where=, would send NumPy back here.
        options = {name: _plain(value) for name, value in options.items()}
        return getattr(ufunc, method)(*map(_plain, inputs), **options)

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self))

    def __getitem__(self, at: Any) -> Any:
        return _detached(self.symbols[at])

    def __eq__(self, other: object) -> Any:
        return self is other if isinstance(other, Sample | None) else _plain(self) == other

    def __ne__(self, other: object) -> Any:
        return self is not other if isinstance(other, Sample | None) else _plain(self) != other

    __hash__ = object.__hash__

    def to_pandas(self) -> pd.Series | pd.DataFrame:
        """A Series indexed by time; for a batch, a DataFrame with a row for each replicate."""
        import pandas as pd

        times = range(self.start, self.start + self.codes.shape[-1])
        index = pd.Index(times if max(-times.start, times.stop) < 2**63 else [*times], name="time")
        if self.codes.ndim == 1:
            return pd.Series(np.asarray(self), index=index, name="symbol")
        return pd.DataFrame(np.asarray(self), columns=index).rename_axis(index="replicate")

    def _summary(self) -> dict[str, str]:
        length = self.codes.shape[-1]
        first = self.alphabet.decode(self.codes.reshape(-1, length)[0, :40])
        text = self.alphabet.spell(first)
        if length > len(first):
            text += " …"
        facts = {"times": f"{self.start} to {self.start + length - 1}", "method": self.method}
        if self.method == "forward":
            facts["not stationary:"] = "continues a given past"
            del facts["method"]
        batch, theta = self.codes.ndim > 1, self.theta
        if batch:
            facts["replicates"] = str(len(self.codes))
        if theta is not None:
            facts["θ"] = f"from {theta.min()} to {theta.max()}" if batch else str(theta)
        return {**facts, "first row" if batch else "symbols": text}

    def __repr__(self) -> str:
        return f"<Sample: {'; '.join(f'{k} {v}' for k, v in self._summary().items())}>"

    def _repr_html_(self) -> str:
        return _display.table(
            "Simulation" if self.method == "forward" else "Exact sample", self._summary().items()
        )


def _plain(value: Any) -> Any:
    """A Sample as an array that is only to be read."""
    return _widened(value.symbols) if isinstance(value, Sample) else value


def _widened(symbols: Any) -> Any:
    small = isinstance(symbols, np.ndarray | np.generic) and symbols.dtype.kind == "i"
    return symbols.astype(np.int64) if small else symbols


def _detached(symbols: Any) -> Any:
    """Symbols that the caller may change without changing the sample."""
    if isinstance(symbols, np.ndarray) and symbols.dtype.kind != "i":
        return symbols.copy()
    return _widened(symbols)  # which copies


def from_path(
    alphabet: Alphabet | Naturals, path: list[Symbol], theta: int, m: int, method: str, **more: Any
) -> Sample:
    """The sample of the window that starts at ``m``, given X_θ, …, X_n."""
    codes = np.array([alphabet.code(a) for a in path], dtype=alphabet.code_type)
    past = alphabet.decode(codes[: m - theta])
    return Sample(alphabet, codes[m - theta :], m, theta, method, past=past, **more)
