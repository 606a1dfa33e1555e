"""Reads a written site as its visitors would."""

from pathlib import Path

from lxml import etree, html

ATOM = {"a": "http://www.w3.org/2005/Atom"}


def files(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in found}


def words(element):
    return " ".join(element.text_content().split())


def text(page):
    return words(html.parse(page).find(".//main"))


def rows(page):
    return [[*map(words, row)] for row in html.parse(page).xpath("//tbody/tr")]


def entries(folder):
    """The feed's entries, as (title, link, id)."""
    found = etree.parse(folder / "feed.xml").xpath("a:entry", namespaces=ATOM)
    parts = ("a:title", "a:link/@href", "a:id")
    return [tuple(each.xpath(f"string({p})", namespaces=ATOM) for p in parts) for each in found]


def unreached_and_broken(folder):
    """The files that no chain of links from the front page leads to, and the links to nothing."""
    waiting, reached, broken = [folder / "index.html"], set(), []
    while waiting:
        if (page := waiting.pop().resolve()) in reached:
            continue
        reached.add(page)
        if not page.is_file():
            broken.append(page.name)
        elif page.suffix == ".html":
            waiting += [page.parent / href for href in html.parse(page).xpath("//@href")]
    unreached = [name for name in files(folder) if (folder / name).resolve() not in reached]
    return [name for name in unreached if not name.startswith(".")], broken
