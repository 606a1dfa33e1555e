"""Small books, made through the application API."""

from ratingbook.domain.governance.parameters import merged
from tests import given
from tests.given import WHY, entity

DEEPER = {"banks": {"subordinated": {"indicated": -4}}}  # published: -3


def bond(book, id, grade, kind="subordinated", issuer="bank", **options):
    options.setdefault("inputs", {"instrument": {"class": kind}})
    return given.bond(book, id, issuer, grade, **options)


def ifi_inputs(book, *members, **changes):
    """On its own it is bbb-. Each member gives all the support that it can."""
    support = {"propensity": "I", "exclusivity": "I", "control": "I", "dominant": True}
    listed = [{"name": id, "entity": id, "share_pct": 51, **support} for id in members]
    return merged(book.calculations.example("acra-ifi"), {"members": listed, **changes})


def ifi(book, id, *members, **changes):
    """Rated as indicated."""
    entity(book, id, "ifi")
    decision = {"methodology": "acra-ifi", "inputs": ifi_inputs(book, *members, **changes)}
    grade = book.calculations.indicate(subject=id, **decision).calculation.indicated
    return book.actions.assign(id, grade, **decision, **WHY)


def propose(book, parameters=DEEPER, methodology="acra-issue", version="2", material=True):
    book.methodologies.propose(
        methodology, version, reason="New evidence.", material=material, parameters=parameters
    )


def adopt(book, parameters=DEEPER, methodology="acra-issue", version="2", material=True):
    propose(book, parameters, methodology, version, material)
    book.methodologies.adopt(methodology, version)


def by_subject(items):
    return {item.rating.partition(".")[0]: item for item in items}
