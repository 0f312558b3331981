"""Checks on numbers that users pass in, with errors that name the argument."""

import numbers
from typing import Any

import numpy as np

LARGEST_SAMPLE = 2**32
"""Most symbols that one call of ``sample`` returns."""

LARGEST_WINDOW = 10**8
"""Most sites for the functions that keep several numbers for each site."""

LARGEST_PLAIN_WINDOW = 10**7
"""Most sites for Algorithms 1 and 2 in plain Python, which keep objects for each site."""

_SAFE_TIME = 2**62  # an offset added to a smaller time still fits in 64 bits


def integer(value: Any, name: str, least: int | None = None) -> int:
    """Return ``value`` as an int. A whole float such as ``1e6`` counts as one."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be an integer, not {value!r}.")
        if not isinstance(value, numbers.Integral) and (value != value or value % 1 != 0):
            raise ValueError(f"{name} must be a finite whole number, not {value}.")
        value = int(value)  # type: ignore[call-overload]
    if least is not None and value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return value


def refuse_masked(values: Any, name: str, advice: str) -> None:
    """``numpy.asarray`` drops a mask, and what lay under it would then be read."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise ValueError(f"Some of the {name} are masked. {advice}")


def window(
    m: Any, n: Any, largest: int = LARGEST_WINDOW, advice: str = "Use a shorter window."
) -> tuple[int, int]:
    """Return the ends of the window [m, n], which must be neither empty nor absurd."""
    m, n = integer(m, "m, the start of the window,"), integer(n, "n, the end of the window,")
    if n < m:
        raise ValueError(f"The window [{m}, {n}] is empty: m must not exceed n.")
    if n - m >= largest:
        raise ValueError(
            f"The window [{m}, {n}] is too large: the limit here is {largest:,} sites. {advice}"
        )
    return m, n


def shifted(offsets: np.ndarray, start: int) -> np.ndarray:
    """The times ``start + offsets``, as Python integers where 64 bits could overflow."""
    if abs(start) >= _SAFE_TIME:
        offsets = offsets.astype(object)
    return offsets + start
