"""The manual inside the app: its links lead somewhere, and a URL opens only its pages."""

import html
import json
import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from bbeda_core.environment import APP_ROOT
from pages.parts.manual import contents
from pages.parts.manual.contents import IMAGES, manual_pages, menu

DOCS = [APP_ROOT / "README.md", *(APP_ROOT / "docs").glob("*.md")]


def links_of(page):
    """Each link's URL. A link without one fails."""
    tags = re.findall(r"<a\b[^>]*>", page.html)
    return [urlsplit(html.unescape(re.search('href="(.*?)"', tag)[1])) for tag in tags]


def shown(app):
    (part,) = app.get("bidi_component")
    return json.loads(part.proto.json)


def test_the_menu_has_the_readme_and_then_every_doc():
    sources = [manual_pages()[key].source for key in menu()]
    assert sources[0] == DOCS[0] and sorted(sources) == sorted(DOCS)


def test_every_link_and_image_of_every_page_resolves():
    pages = manual_pages()
    for page in pages.values():
        for url in links_of(page):
            query = dict(parse_qsl(url.query))
            if url.path == "manual":
                anchors = re.findall('data-section="(.*?)"', pages[query["page"]].html)
                assert "section" not in query or query["section"] in anchors, url
            elif url.scheme != "https":
                assert url.path.startswith("./"), url
                assert (APP_ROOT / "pages" / f"{url.path[2:] or 'run'}.py").exists(), url
        for image in re.findall("<img[^>]*>", page.html):
            assert (IMAGES / re.search('data-file="(.*?)"', image)[1]).is_file()


@pytest.mark.parametrize("doc", DOCS, ids=lambda doc: doc.name)
def test_a_link_leads_to_the_same_file_and_heading_as_in_the_checkout(doc):
    pages = manual_pages()
    prose = re.sub(r"`+[^`]*`+", "", doc.read_text(encoding="utf-8"))
    written = re.findall(r"(?<!!)\[[^\]]*\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
    (page,) = (page for page in pages.values() if page.source == doc)
    queries = [dict(parse_qsl(url.query)) for url in links_of(page) if url.path == "manual"]
    assert [(pages[query["page"]].source, query.get("section", "")) for query in queries] == [
        ((doc.parent / path).resolve() if path else doc, anchor) for path, anchor in written
    ]


def test_source_and_the_notebooks_code_are_shown_as_written():
    def code(key):
        blocks = re.findall("<pre><code>(.*?)</code>", manual_pages()[key].html, re.DOTALL)
        return [html.unescape(block).strip() for block in blocks]

    source = APP_ROOT / "bbeda_core" / "algorithms" / "bbeda" / "generation.py"
    assert code("bbeda-core-algorithms-bbeda-generation-py") == [source.read_text("utf-8").strip()]
    cells = json.loads((APP_ROOT / "docs" / "example.ipynb").read_text("utf-8"))["cells"]
    expected = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    assert code("example-ipynb") == expected


def test_a_link_to_a_missing_file_becomes_text(tmp_path, monkeypatch):
    (tmp_path / "README.md").write_text("# Title\n\n[Gone](docs/gone.md)")
    monkeypatch.setattr(contents, "APP_ROOT", tmp_path)
    (page,) = manual_pages.__wrapped__().values()
    assert "Gone" in page.html and "href" not in page.html


def test_a_url_opens_a_page_and_a_section(open_app):
    app = open_app("manual", page="teaching", section="exercises")
    assert not app.warning
    assert "Teaching with BBEDA Explorer</h1>" in shown(app)["html"]
    assert shown(app)["section"] == "exercises"


@pytest.mark.parametrize(
    "query", [{"page": "nothing"}, {"page": "docs/app.md"}, {"page": "../app.py"}, {"section": "x"}]
)
def test_a_bad_key_gets_a_notice_and_the_first_page(open_app, query):
    app = open_app("manual", **query)
    (notice,), ((key, value),) = app.warning, query.items()
    assert f"no {key} '{value}'" in notice.value.replace("\\", "")
    assert (shown(app)["page"], shown(app)["section"]) == ("readme", "")
    assert key not in app.query_params
