"""What queries return about the agency."""

from pydantic import Field

from ratingbook.domain.scales import Term
from ratingbook.domain.values import Value


class ScaleView(Value):
    id: str
    name: str
    grades: list[str] = Field(description="Best first.")
    default_grades: list[str]
    term: Term = "long"
