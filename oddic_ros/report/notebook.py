"""Results as a notebook shows them. They bring no style sheet, which would restyle the notebook."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from matplotlib.figure import Figure

from oddic_ros.report.figures import as_png

_COLOURS = {"passed": "#2a9d6f", "failed": "#d1495b", "unknown": "#e08e0b"}
_MOST_ROWS = 60


def headline(text: str, result: str = "") -> str:
    bar = f"border-left:0.4em solid {_COLOURS[result]};padding-left:0.6em;" if result else ""
    return f'<p style="{bar}font-weight:600">{escape(text)}</p>'


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        shown = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(shown)}</tr>"

    body = "".join(row("td", cells) for cells in rows[:_MOST_ROWS])
    rest = [f"{len(rows) - _MOST_ROWS:,} more rows are not shown."] * (len(rows) > _MOST_ROWS)
    whole = f"<table><thead>{row('th', headings)}</thead><tbody>{body}</tbody></table>"
    return f'<div style="overflow-x:auto">{whole}</div>{paragraphs(rest)}'


def picture(figure: Figure, about: str) -> str:
    source = f"data:image/png;base64,{base64.b64encode(as_png(figure, dpi=90)).decode()}"
    return f'<img src="{source}" alt="{escape(about)}" style="max-width:100%">'
