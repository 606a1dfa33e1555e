from importlib.util import find_spec
from pathlib import Path

import pytest
from lxml import etree

from tests.shared import SHARED


def sec_schema():
    """The SEC's schema, on the XBRL 2.1 base schemas that Arelle ships."""
    if not (arelle := find_spec("arelle")):
        pytest.skip("arelle-release is not installed")
    cache = Path(arelle.origin).parent / "resources/cache/http"

    class Cached(etree.Resolver):
        def resolve(self, url, _, context):
            local = cache / url.removeprefix("http://")
            return self.resolve_filename(str(local), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Cached())
    return etree.XMLSchema(etree.parse(SHARED / "data/ratings-2015-03-31.xsd", parser))
