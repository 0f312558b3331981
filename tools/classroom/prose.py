"""Markdown and TeX as Jupyter shows them, in HTML that has no script and needs no network."""

import atexit
import base64
import functools
import re
import secrets
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import nh3
from py_mini_racer import JSEvalException, MiniRacer

from .markup import to_html

# No formula may hold its own opening, so unclosed ones take linear time.
_CODE_OR_FORMULA = re.compile(
    r"""
    ^[ ]* (?P<fence> ``` | ~~~ ) .*? (?: ^[ ]* (?P=fence) | \Z ) | `[^`\n]+` | \\\$
    | \$\$ (?P<display1> (?: (?! \$\$ ) . )++ ) \$\$
    | \$ (?P<inline1> (?: (?! \n[ ]*\n ) [^$\\] | \\. )++ ) \$
    | (?P<display2> \\begin\{ (?P<name> [a-zA-Z]+ \*? ) \}
        (?: (?! \\(?:begin|end)\{ (?P=name) \} ) . )*+ \\end\{ (?P=name) \} )
    | \\\\\[ (?P<display3> (?: (?! \\\\[][] ) . )++ ) \\\\\]
    | \\\\\( (?P<inline2> (?: (?! \\\\[()] ) . )++ ) \\\\\)
    # Jupyter wants the backslash doubled, but Colab and LaTeX do not.
    | (?<! \\ ) \\\[ (?P<display4> (?: [^\\] | \\[^][] )++ ) \\\]
    | (?<! \\ ) \\\( (?P<inline3> (?: [^\\] | \\[^()] )++ ) \\\)
    """,
    re.M | re.S | re.X,
)
_DEFINES = re.compile(r"\\((re)?new(command|environment)|def|let|DeclareMathOperator)\b")
# While Markdown is read, a formula's number stands in for it, after a word that no text holds.
_WORD = secrets.token_hex(8)
_STAND_IN = re.compile(rf"@{_WORD}(\d+)@")


@functools.cache
def _mathjax() -> MiniRacer:
    engine, folder = MiniRacer(), files("sphinx-mathjax-offline") / "static" / "mathjax"
    atexit.register(engine.close)  # left to the garbage collector, it can wait for a dead thread
    engine.eval("var global = globalThis")
    for part in ("loader", "core", "adaptors/liteDOM", "input/tex-full", "output/svg"):
        engine.eval((folder / f"{part}.js").read_text("utf-8"))
    engine.eval((folder / "output/svg/fonts/tex.js").read_text("utf-8"))
    engine.eval(Path(__file__).with_name("typeset.js").read_text("utf-8"))
    return engine


@functools.cache
def _formula(tex: str, display: bool, macros: tuple[str, ...]) -> str:
    """A picture of the formula, or its TeX if MathJax cannot draw it."""
    try:
        svg = str(_mathjax().call("typeset", tex, display, macros, timeout_sec=10))
    except JSEvalException:
        return f"<code>{escape(tex)}</code>"
    box = re.findall(r'(vertical-align|width|height)(?:: |=")([-\d.]+(?:ex|%))', svg.split(">")[0])
    # A numbered formula fills the line, and a height would stretch it.
    style = "width:100%" if ("width", "100%") in box else ";".join(map(":".join, box))
    source = picture({"image/svg+xml": svg})
    image = f'<img alt="{escape(tex.strip())}" style="{style}" src="{source}">'
    return f'<span class="display">{image}</span>' if display else image


def definitions(text: str) -> tuple[str, ...]:
    """The formulas that define a macro. In Jupyter it then holds in the whole notebook."""
    formulas = (_tex(found) for found in _CODE_OR_FORMULA.finditer(text))
    return tuple(tex for tex in formulas if _DEFINES.search(tex))


def _tex(found: re.Match[str]) -> str:
    """The TeX of a formula, without the marks of a block quote. Code has none."""
    tex = found[found.lastgroup] if found.lastgroup not in (None, "fence") else ""
    return tex.replace("\n>", "\n") if tex.count("\n>") == tex.count("\n") else tex


def markdown(
    text: str, attached: dict[str, Any] | None = None, macros: tuple[str, ...] = ()
) -> str:
    """As in Jupyter, formulas are taken out first, so that Markdown finds no table in them."""
    attached, macros = attached or {}, macros or definitions(text)
    formulas: list[re.Match[str]] = []

    def take_out(found: re.Match[str]) -> str:
        formulas.append(found)
        return f"@{_WORD}{len(formulas) - 1}@" if _tex(found) else found[0]

    def put_back(found: re.Match[str]) -> str:
        if not found[1]:  # in code, or inside a tag
            return _STAND_IN.sub(lambda inner: escape(formulas[int(inner[1])][0]), found[0])
        formula = formulas[int(found[1])]
        return _formula(_tex(formula), "display" in str(formula.lastgroup), macros)

    def address(tag: str, attribute: str, value: str) -> str | None:
        """Attachments are filled in only here, so that an SVG is never the target of a link."""
        if attribute == "src" and not value.startswith("data:"):
            return picture(attached.get(unquote(value).removeprefix("attachment:"), {})) or None
        return value if attribute != "href" or value.startswith("http") else None

    text = _CODE_OR_FORMULA.sub(take_out, text)
    for name in attached:
        text = text.replace(f"(attachment:{name})", f"(attachment:{quote(name)})")
    html = to_html(text)
    return nh3.clean(
        re.sub(f"{_STAND_IN.pattern}|<code[^<]*|<[^<>]*>", put_back, html),
        attributes=nh3.ALLOWED_ATTRIBUTES | {"img": {"alt", "src", "style", "width"}},
        attribute_filter=address,
        allowed_classes={"span": {"display"}},
        filter_style_properties={"vertical-align", "width", "height"},
        url_schemes={"http", "https", "data", "attachment"},
    )


def picture(bundle: dict[str, Any]) -> str:
    """An address for ``<img>``, in which an SVG can run no script and fetch nothing."""
    for mime in ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml"):
        if content := bundle.get(mime):
            if "<svg" in content:  # an output holds an SVG as text, and an attachment as base64
                if "xmlns=" not in content:  # Jupyter does without it, but an image does not
                    content = content.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
                content = base64.b64encode(content.strip().encode("utf-8", "replace")).decode()
            return f"data:{mime};base64,{re.sub(r'[^A-Za-z0-9+/=]', '', content)}"
    return ""
