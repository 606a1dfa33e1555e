"""A grade as an input or a parameter of a calculator."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL, RAEX, SCA, Scale


@dataclass(frozen=True)
class OnScale:
    """Makes a pydantic field a grade, spelt as its scale spells it."""

    scale: Scale

    def _read(self, text: str) -> str:
        symbol = self.scale.find(text)
        if symbol is None or symbol.expected:
            hint = self.scale.suggest(text)
            raise ValueError(f"{text} is not a grade on the {self.scale.id} scale. {hint}")
        return symbol.grade

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        text = core_schema.str_schema(max_length=40)
        return core_schema.no_info_after_validator_function(self._read, text)

    def __get_pydantic_json_schema__(
        self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.scale.all_grades)}


NationalGrade = Annotated[str, OnScale(ACRA_NATIONAL)]
InternationalGrade = Annotated[str, OnScale(ACRA_INTERNATIONAL)]
RaexGrade = Annotated[str, OnScale(RAEX)]
ScaGrade = Annotated[str, OnScale(SCA)]
