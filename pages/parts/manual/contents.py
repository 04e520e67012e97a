"""The manual as HTML: the README, and every file and folder that its links lead to."""

import json
import posixpath
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlencode, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

import bbeda_core
from bbeda_core.environment import APP_ROOT

FIRST_PAGE = "readme"
IMAGES = APP_ROOT / "docs" / "images"
_EXAMPLE_SERVER = "http://localhost:8501/"
_MARKDOWN = MarkdownIt("commonmark").enable("table")


class ManualPage(NamedTuple):
    """One page of the manual, and the file or folder that it shows."""

    title: str
    html: str
    sections: list[str]  # the anchors of its headings
    source: Path


@cache
def manual_pages() -> dict[str, ManualPage]:
    """Return all pages by key. A URL can name only these, so it never chooses a file."""
    pages, paths = {}, ["README.md"]
    for path in paths:  # Each page adds those that it links to.
        if (key := _key(path)) not in pages:
            pages[key] = _render(path, paths)
    return pages


def menu() -> list[str]:
    """Return the keys of the README and of the pages that its table lists, in that order."""
    listed = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", _markdown("README.md"), re.MULTILINE)
    return [FIRST_PAGE, *map(_key, listed)]


def page_url(key: str, section: str = "") -> str:
    """Return the relative URL of a page, or of one of its sections."""
    return "manual?" + urlencode({"page": key} | ({"section": section} if section else {}))


def _key(path: str) -> str:
    return re.sub(r"[\W_]+", "-", path.removeprefix("docs/").removesuffix(".md").lower())


def _locate(path: str) -> Path:
    """Return where a file of the project is. In a wheel, the package is not under `APP_ROOT`."""
    in_package = path.split("/")[0] == "bbeda_core"
    return (Path(bbeda_core.__file__).parents[1] if in_package else APP_ROOT) / path


def _markdown(path: str) -> str:
    """Return a file as Markdown. A folder becomes a list of links, and source a code block."""
    source, heading = _locate(path), f"# `{path}`\n\n"
    if source.is_dir():
        names = sorted(each.name for each in source.iterdir() if each.name[0] not in "._")
        return heading + "\n".join(f"- [`{name}`](<{source.name}/{name}>)" for name in names)
    try:
        text = source.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        return heading + "This is not a text file. Download it to open it."
    if source.suffix == ".ipynb":
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
        return "\n\n".join(_code_block(body) if kind == "code" else body for kind, body in cells)
    return text if source.suffix == ".md" else heading + _code_block(text)


def _code_block(code: str) -> str:
    fence = "`" * (3 + code.count("`"))  # longer than any in the code
    return f"{fence}\n{code.rstrip()}\n{fence}"


def _render(path: str, linked: list[str]) -> ManualPage:
    """Render a file or folder, and add the paths that it links to to `linked`."""
    tokens, headings = _MARKDOWN.parse(_markdown(path)), dict[str, str]()
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            title = "".join(part.content for part in following.children or [])
            anchor = re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")  # as on GitHub
            token.attrs["data-section"] = anchor
            headings[anchor] = title
        for part in token.children or []:
            if part.type == "link_open":
                _redirect(part, path, linked)
            elif part.type == "image":
                part.attrs["data-file"] = posixpath.basename(str(part.attrs.pop("src")))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    # Example URLs in code blocks become links too.
    html = re.sub(rf"{_EXAMPLE_SERVER}([^\s<]*)", r'<a href="./\1" target="_blank">\g<0></a>', html)
    return ManualPage(next(iter(headings.values()), path), html, list(headings), _locate(path))


def _redirect(link: Token, path: str, linked: list[str]) -> None:
    """Point a link in the file at `path` to this server.

    An example opens in a new tab, so that it does not replace the user's setting and run.
    """
    url = urlsplit(str(link.attrs["href"]))
    if url.scheme:
        link.attrs |= {"href": url.geturl().replace(_EXAMPLE_SERVER, "./"), "target": "_blank"}
        return
    if url.path:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(url.path)))
    if _locate(path).exists():
        linked.append(path)
        link.attrs["href"] = page_url(_key(path), url.fragment)
    else:  # An incomplete copy of the project still shows the rest of its manual.
        del link.attrs["href"]
