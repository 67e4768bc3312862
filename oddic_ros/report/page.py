"""A self-contained HTML page. Whatever is passed in stays text."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from itertools import compress
from pathlib import Path

from oddic_ros.record.files.folder import write_text

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Page:
    def __init__(self, title: str) -> None:
        self._title = title
        self._parts: list[str] = []

    def add(self, tag: str, text: str, style: str = "") -> None:
        self._parts.append(_element(tag, escape(text), style))

    def add_list(self, items: Iterable[str]) -> None:
        if entries := "".join(_element("li", escape(item)) for item in items):
            self._parts.append(_element("ul", entries))

    def add_terms(self, terms: Iterable[tuple[str, str, str]]) -> None:
        """Each is its style, the term, and what is said of it."""
        rows = (
            _element("div", _element("dt", escape(term)) + _element("dd", escape(text)), style)
            for style, term, text in terms
        )
        self._parts.append(_element("dl", "".join(rows)))

    def add_picture(self, path: Path, caption: str) -> None:
        source = f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"
        picture = f'<img src="{source}" alt="{escape(caption)}">'
        self._parts.append(_element("figure", picture + _element("figcaption", escape(caption))))

    def add_table(self, headings: Sequence[str], rows: Sequence[tuple[str, Sequence[str]]]) -> None:
        """Each row is its style and its cells. A column with nothing in it is left out."""
        used = [any(cells[column] for _, cells in rows) for column in range(len(headings))]

        def row(tag: str, cells: Sequence[str], style: str = "") -> str:
            shown = (_element(tag, escape(cell)) for cell in compress(cells, used))
            return _element("tr", "".join(shown), style)

        head, body = (
            row("th", headings),
            "\n".join(row("td", cells, style) for style, cells in rows),
        )
        table = _element("table", _element("thead", head) + _element("tbody", body))
        self._parts.append(_element("div", table, "scrolls"))

    def save(self, path: Path) -> None:
        style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
        lines = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            _element("title", escape(self._title)),
            _element("style", style),
            "</head>\n<body>",
            *self._parts,
            "</body>\n</html>\n",
        ]
        write_text(path, "\n".join(lines))


def _element(tag: str, content: str, style: str = "") -> str:
    opening = f'{tag} class="{style}"' if style else tag
    return f"<{opening}>{content}</{tag}>"
