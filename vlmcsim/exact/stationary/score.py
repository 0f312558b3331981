"""The result of ``log_likelihood``."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


class LogLikelihood(float):
    """The natural log of the probability of ``symbols[start:]`` given ``symbols[:start]``.

    It is a number, and it also serves as the pair ``value, start``: it unpacks, has ``count`` and
    ``index``, and compares with a tuple or joins one. Where the two readings differ, it is the
    number. That is so in ``numpy.array``, ``json.dumps``, ``%``, ``*`` and ``hash``, and between
    two scores, whose ``start`` breaks no tie. For the pair there, use ``tuple(score)``.

    Attributes:
        value: The same number, as a plain float.
        start: The first position that was scored.
    """

    _fields = __match_args__ = ("value", "start")
    _field_defaults: dict[str, Any] = {}
    value: float
    start: int

    def __new__(cls, value: float, start: int) -> LogLikelihood:
        self = super().__new__(cls, value)
        self.value, self.start = float(value), start
        return self

    def __getnewargs__(self) -> Any:
        return self.value, self.start

    def __getitem__(self, at: Any) -> Any:
        return (self.value, self.start)[at]

    def __len__(self) -> int:
        return 2

    def count(self, item: Any, /) -> int:
        """How often ``item`` occurs in the pair."""
        return self[:].count(item)

    def index(self, item: Any, /, *bounds: int) -> int:
        """Where ``item`` first occurs in the pair."""
        return self[:].index(item, *bounds)

    def _beside(self, other: object) -> Any:
        """The pair if ``other`` is a tuple, and otherwise the number."""
        return self[:] if isinstance(other, tuple) else self.value

    def __eq__(self, other: object) -> bool:
        return self._beside(other) == other

    def __ne__(self, other: object) -> bool:
        return self._beside(other) != other

    def __lt__(self, other: Any) -> bool:
        return self._beside(other).__lt__(other)

    def __le__(self, other: Any) -> bool:
        return self._beside(other).__le__(other)

    def __gt__(self, other: Any) -> bool:
        return self._beside(other).__gt__(other)

    def __ge__(self, other: Any) -> bool:
        return self._beside(other).__ge__(other)

    def __add__(self, other: Any) -> Any:
        return self._beside(other).__add__(other)

    def __radd__(self, other: Any) -> Any:
        return other + self[:] if isinstance(other, tuple) else super().__radd__(other)

    __hash__ = float.__hash__  # it cannot match both the number's hash and the pair's

    @classmethod
    def _make(cls, pair: Iterable[Any]) -> LogLikelihood:
        return cls(*pair)

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self[:], strict=True))

    def _replace(self, **changes: Any) -> LogLikelihood:
        return LogLikelihood(**(self._asdict() | changes))

    def __repr__(self) -> str:
        return f"LogLikelihood(value={self.value!r}, start={self.start})"
