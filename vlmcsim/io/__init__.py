"""Finite trees to and from files and DataFrames. pandas is loaded only when one is used."""

from __future__ import annotations

import csv
import io
import json
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..alphabets import Alphabet, Symbol
from ..fitting import tree_from_vlmc
from ..trees import FiniteTree
from . import labels
from .order import runs_only_reversed

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["read_tree", "tree_from_pandas", "tree_from_vlmc", "tree_to_pandas", "write_tree"]

# tree_to_pandas signs its result, which the user holds until it comes back. Its cells alone cannot
# show that it is oldest first, and that a symbol named "total" is a symbol. pandas passes attrs on
# to a reshaped table too, so the signature lists the columns that it is true of.
_SIGNATURE = "vlmcsim"
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def read_tree(
    path: str | os.PathLike[str],
    *,
    order: str | None = None,
    alphabet: Iterable[Symbol] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    levels: bool | None = None,
) -> FiniteTree:
    """Read a table of contexts, with the probabilities or counts of the symbols after each.

    Args:
        path: A delimited text file of at most 64 MB, or with the extra ``excel`` a ``.xlsx`` file.
        order: ``"oldest-first"`` or ``"newest-first"``: how contexts are written. By default
            oldest first, with an error or a warning if the table fits the other way better.
        alphabet: The symbols, in order. Columns that name none of them are then ignored. A matrix
            of counts with no row labels needs it.
        encoding: By default it is found from the file, with Windows-1252 as the last resort.
        decimal: ``"."`` or ``","``. Needed only if the numbers can be read both ways.
        levels: Whether the number k in a context stands for the k-th symbol, as for an R factor.
            Needed only if the table cannot tell.

    Returns:
        The tree.

    See Also:
        The guide "Trees in files" gives the layouts that are read. Chapter 12 of the book saves a
        fitted tree and reads it back.

    Examples:
        >>> vs.write_tree(vs.examples.bounded(), "tree.csv")
        >>> vs.read_tree("tree.csv")
        <FiniteTree: 7 contexts, depth 3, 3 symbols>
    """
    from . import build, comments, files, matrix, text

    given = None if alphabet is None else Alphabet(alphabet)
    lines = files.read_lines(_expanded(path), encoding)
    with comments.pointed_out(lines), matrix.doubts_told() as doubts:
        frame, source = text.to_frame(lines, given, doubts)
        return build.build_tree(frame, source, order, given, decimal, levels)


def tree_from_pandas(
    frame: pd.DataFrame,
    *,
    order: str | None = None,
    alphabet: Iterable[Symbol] | None = None,
    levels: bool | None = None,
) -> FiniteTree:
    """Build a tree from a crosstab, or from a DataFrame laid out like a file.

    Args:
        frame: The table. Its contexts may be symbols, text, tuples, or the levels of its index.
        order: As for ``read_tree``. The counts of a crosstab usually show the order of its levels.
        alphabet: As for ``read_tree``.
        levels: As for ``read_tree``.

    Returns:
        The tree.

    See Also:
        The guide "Trees in files" gives the layouts that are read. ``fit_tree`` starts from the
        data themselves, and chooses the contexts too, as in Chapter 12 of the book.

    Examples:
        >>> s = pd.Series(["sun", "sun", "light rain", "sun", "sun", "sun"])
        >>> vs.tree_from_pandas(pd.crosstab(s.shift(), s)).probabilities("sun")
        {'light rain': 0.25, 'sun': 0.75}
    """
    import pandas as pd

    from .build import build_tree
    from .layout import Source
    from .matrix import doubts_told, with_row_labels

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"Expected a pandas DataFrame, not {type(frame).__name__}.")
    source = Source(own=_is_signed(frame))
    given = None if alphabet is None else Alphabet(alphabet)
    with doubts_told() as doubts:
        frame = with_row_labels(frame, given, doubts)
        return build_tree(frame, source, order, given, ".", levels)


def write_tree(tree: FiniteTree, path: str | os.PathLike[str]) -> None:
    """Write a tree as UTF-8 CSV that ``read_tree`` turns back into an equal tree.

    A file that exists is replaced in one step, and keeps its permissions.

    Warns:
        UserWarning: If the name is that of a workbook, such as ``tree.xlsx``.

    See Also:
        The guide "Trees in files" gives the format. Chapter 12 of the book saves a fitted tree.
    """
    from . import files

    header, rows = _cells(tree)
    content = io.StringIO()
    csv.writer(content, lineterminator="\n").writerow(header)
    csv.writer(content, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    path = _expanded(path)
    files.write(path, content.getvalue())
    if path.suffix.lower() in _WORKBOOKS:
        warnings.warn(
            f"{path.name} was written as CSV, which a spreadsheet may refuse under the ending "
            f"{path.suffix}. Name it .csv, or for a workbook use "
            "tree_to_pandas(tree).to_excel(path, index=False).",
            stacklevel=2,
        )


def tree_to_pandas(tree: FiniteTree) -> pd.DataFrame:
    """The table that ``write_tree`` writes, as a DataFrame.

    Returns:
        A column of contexts, and one for each symbol. Integer symbols label their columns.

    See Also:
        ``tree_from_pandas`` turns it back into a tree. Chapter 12 of the book shows a fit this way.
    """
    import pandas as pd

    header, rows = _cells(tree)
    integers = all(type(a) is int for a in tree.alphabet)
    frame = pd.DataFrame(rows, columns=[header[0], *tree.alphabet] if integers else header)
    frame.attrs[_SIGNATURE] = json.dumps(header[1:])  # text, since pandas keeps copying attrs
    return frame


def _is_signed(frame: pd.DataFrame) -> bool:
    """Whether ``tree_to_pandas`` made this table, and it still has a column for each symbol."""
    signature = frame.attrs.get(_SIGNATURE)
    if not isinstance(signature, str):
        return False
    return set(json.loads(signature)) <= set(map(str, frame.columns))


def _expanded(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(path))


def _cells(tree: FiniteTree) -> tuple[list[str], list[list[Any]]]:
    if not isinstance(tree, FiniteTree):
        raise TypeError(f"Only a FiniteTree has a table to write, not a {type(tree).__name__}.")
    names = labels.for_alphabet(tree.alphabet)
    separator = labels.separator(list(names.values()))
    rows = [[separator.join(names[a] for a in v), *law.values()] for v, law in tree.table.items()]
    heading = "context (oldest first)" if runs_only_reversed(tree) else "context"
    return [heading, *names.values()], rows
