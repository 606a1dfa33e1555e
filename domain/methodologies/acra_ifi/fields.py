"""The kinds of field that the inputs and the parameters are made of."""

from typing import Literal

from pydantic import model_validator

from ratingbook.domain.values import Value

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
