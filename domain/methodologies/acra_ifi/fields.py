"""The kinds of field that the inputs and the parameters are made of."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.scales import ACRA_INTERNATIONAL, SCA, Scale
from ratingbook.domain.values import Value


def _whole(value: object) -> int:
    try:
        number = exact(value)
    except ValueError:
        number = None
    if number is None or number.denominator != 1:
        raise ValueError("must be a whole number")
    return int(number)


def _on(scale: Scale) -> AfterValidator:
    def read(text: str) -> str:
        symbol = scale.find(text)
        if symbol is None or symbol.expected:
            raise ValueError(
                f"{text} is not a grade on the {scale.id} scale. {scale.suggest(text)}"
            )
        return symbol.grade

    return AfterValidator(read)


def _listing(scale: Scale) -> Any:
    return Field(max_length=40, json_schema_extra={"enum": list(scale.all_grades)})


Whole = Annotated[int, BeforeValidator(_whole)]
Grade = Annotated[str, _listing(ACRA_INTERNATIONAL), _on(ACRA_INTERNATIONAL)]
ScaGrade = Annotated[str, _listing(SCA), _on(SCA)]
Management = Literal["adequate", "satisfactory", "weak"]
SupportCategory = Literal["I", "II", "III", "IV"]


class Section(Value):
    """A group of inputs, in which a key with no value counts as left out."""

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        known = cls.model_fields
        return {key: value for key, value in data.items() if value is not None or key not in known}
