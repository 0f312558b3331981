"""Markdown in which plain mathematics, such as k<i and j>0 or 2*p*q, is not taken for markup."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

import nh3
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

# The @ is the edge of a formula that has been taken out.
_PRODUCT = re.compile(r"(?<=[0-9A-Za-zΑ-ω)\]}@])\*++(?=[0-9A-Za-zΑ-ω(\[{@]|[-.]\d|-[a-z](?![a-z]))")
_OPENING_TAG = re.compile(r"<(?P<name>[a-z][a-z0-9]*+)(?P<attributes>[^<>]*)>", re.I)
_CLOSING_TAG = re.compile(r"</([a-z][a-z0-9]*)", re.I)
_ATTRIBUTES = re.compile(
    r"""(\s*+([\w:-]++\s*=\s*("[^"]*"|'[^']*'|\S++)|open|border|nowrap))*+\s*/?""", re.I
)
_NEED_NO_END = {"br", "hr", "img", "wbr", "col", "p", "li", "dd", "dt", "tr", "td", "th", "center"}
# Any other tag, such as <script>, is shown as it was typed.
_OTHER_TAG = re.compile(rf"<(?!/?({'|'.join(nh3.ALLOWED_TAGS)})(\s[^<>]*)?/?>)", re.I)


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        """Any other address would be dropped from the page, and E[X](t) would lose its t."""
        return url.lower().startswith(("http:", "https:", "attachment:", "data:image/"))


def _product(state: StateInline, silent: bool) -> bool:
    """Stars between two operands multiply, and start no emphasis."""
    stars = _PRODUCT.match(state.src, state.pos, state.posMax)
    if not stars:
        return False
    if not silent:
        state.pending += stars[0]
    state.pos = stars.end()
    return True


def _html(_: Any, tokens: Sequence[Token], index: int, __: Any, env: dict[str, Any]) -> str:
    """A tag is HTML if its attributes are well formed and it is closed. Otherwise it is text."""

    def tag_or_text(tag: re.Match[str]) -> str:
        is_closed = tag["name"].lower() in _NEED_NO_END | env["closed"]
        return tag[0] if is_closed and _ATTRIBUTES.fullmatch(tag["attributes"]) else escape(tag[0])

    return _OPENING_TAG.sub(tag_or_text, tokens[index].content)


_MARKDOWN = _Markdown("commonmark").enable(["table", "strikethrough"])
_MARKDOWN.inline.ruler.before("emphasis", "product", _product)
_MARKDOWN.add_render_rule("html_inline", _html)
_MARKDOWN.add_render_rule("html_block", _html)


def to_html(text: str) -> str:
    """The HTML, which has yet to be cleaned."""
    closed = {name.lower() for name in _CLOSING_TAG.findall(text)}
    return _OTHER_TAG.sub("&lt;", _MARKDOWN.render(text, {"closed": closed}))
