"""The HTML with which things show themselves in a notebook."""
import ctypes
import html
from collections.abc import Iterable, Mapping
from typing import Any

from . import _structs as c

MOST_PICTURE_BYTES = 2**18
# Without these classes, a notebook would typeset what stands between two dollar signs.
PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'


def picture_of(draw: Any, subject: Any) -> str:
    """The SVG from a function of dcop/picture.h. It is empty without positions, or if too large."""
    room = ctypes.create_string_buffer(MOST_PICTURE_BYTES)
    is_drawn = draw(subject, room, len(room), ctypes.byref(c.Error()))
    return room.value.decode(errors="replace") if is_drawn else ""


def _escaped(thing: object) -> str:
    return html.escape(str(thing).encode(errors="replace").decode())


def table_html(title: str, facts: Mapping[str, object]) -> str:
    rows = "".join(f'<tr><th>{_escaped(name)}</th><td style="text-align:left">{_escaped(fact)}</td>'
                   "</tr>" for name, fact in facts.items())
    return f"<div {PLAIN_TEXT}><b>{_escaped(title)}</b><table>{rows}</table></div>"


def facts_html(title: str, facts: Mapping[str, object], notes: Iterable[str], picture: str) -> str:
    """A table, with the picture beside it and the notes below."""
    beside = f'<div style="width:28em;max-width:100%">{picture}</div>' if picture else ""
    below = "".join(f"<p>Note: {_escaped(note)}</p>" for note in notes)
    return (f'<div {PLAIN_TEXT}><div style="display:flex;flex-wrap:wrap;gap:2em">'
            f"{table_html(title, facts)}{beside}</div>{below}</div>")
