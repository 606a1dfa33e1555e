"""A release as HTML: one page that needs nothing else and prints well, or a part of a page."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ratingbook.application.publication.release_text import facts_of_action, facts_of_release
from ratingbook.application.publication.releases import ReleaseView
from ratingbook.interfaces.reports.page import POLICY


def release_page(release: ReleaseView) -> str:
    return _templates().get_template("page.html").render(release=release, policy=POLICY)


def release_fragment(release: ReleaseView) -> Markup:
    """Without its title. Its headings start at `h2`, and `release_styles` styles it."""
    return Markup(_templates().get_template("release.html").render(release=release))


def release_styles() -> str:
    """Every rule is inside `.release`, so that another page can link them."""
    return _templates().get_template("release.css").render()


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"facts_of_action": facts_of_action, "facts_of": facts_of_release}
    return environment
