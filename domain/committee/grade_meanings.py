"""What a grade means, in the policy's words for its category, and by its place on its scale."""

import re

from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.scales import BUILT_IN_SCALES, Scale

_OTHER_SPELLINGS = {"baa": "bbb", "ba": "bb", "caa": "ccc", "ca": "cc"}


def meaning_of(grade: str, scale: Scale, policy: PolicyTerms) -> str | None:
    """A short-term scale, or an agency's own, has other categories, so it gives only the place."""
    if (rank := scale.rank(grade)) is None:
        return None
    if scale.is_default(grade):
        return policy.text("meaning_default")
    place = f"It is grade {rank + 1} of the {len(scale.grades)} above default, from the highest."
    if scale.id not in BUILT_IN_SCALES:
        return place
    letters = re.split("[^a-z]", scale.grades[rank].lower())[0]
    return f"{policy.text(f'meaning_{_OTHER_SPELLINGS.get(letters, letters)}')} {place}"
