"""Settings, from environment variables that start with `RATINGBOOK_`."""

from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from ratingbook.domain.errors import Fault, InvalidInput

PREFIX = "RATINGBOOK_"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    db: str = Field("ratingbook.db", repr=False, description="A file path or an SQLAlchemy URL.")
    actor: str | None = Field(None, description="Who acts from the command line or a script.")
    timezone: ZoneInfo = Field(ZoneInfo("UTC"), description="The agency's, which decides 'today'.")
    backdating_days: int = Field(
        5, ge=0, le=36_500, description="How far back an analyst may date."
    )
    dependency_days: int = Field(30, ge=0, le=3650, description="Days to settle a dependency item.")
    lock_timeout_seconds: float = Field(30, gt=0, le=86_400, description="A writer's longest wait.")

    sweep_interval_minutes: float = Field(15, gt=0, le=1440, description="Between two sweeps.")
    max_request_bytes: int = Field(8 * 2**20, ge=1024, description="The largest HTTP request body.")
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        "info", description="The least that is logged."
    )
    secure_cookies: bool | None = Field(
        None, description="Send cookies over HTTPS only. By default: unless reached on loopback."
    )


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            Fault(f"{PREFIX}{each['loc'][0]}".upper(), each["msg"]) for each in error.errors()
        ]
        raise InvalidInput("A setting is wrong.", "Mend it in the environment.", faults) from None
