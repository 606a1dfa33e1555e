"""Settings, from environment variables that start with `RATINGBOOK_`."""

import json
from pathlib import Path
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    HttpUrl,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from ratingbook.application.access.user_requests import Email
from ratingbook.domain.errors import Fault, InvalidInput
from ratingbook.domain.vocabulary import Role
from ratingbook.infrastructure.identity.addresses import require_protected

PREFIX = "RATINGBOOK_"


def _from_json(given: object) -> object:
    try:
        return json.loads(given) if isinstance(given, str) else given
    except ValueError:
        raise ValueError('must be JSON, such as {"analyst": ["credit"]}') from None


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    db: str = Field("ratingbook.db", repr=False, description="A file path or an SQLAlchemy URL.")
    actor: str | None = Field(None, description="Who acts from the command line or a script.")
    timezone: ZoneInfo = Field(ZoneInfo("UTC"), description="The agency's, which decides 'today'.")
    backdating_days: int = Field(
        5, ge=0, le=36_500, description="How far back an analyst may date."
    )
    dependency_days: int = Field(30, ge=0, le=3650, description="Days to settle a dependency item.")
    lock_timeout_seconds: float = Field(30, gt=0, le=86_400, description="A writer's longest wait.")
    silent_writer_seconds: float = Field(
        20, ge=0.1, le=3600, description="When PostgreSQL takes the lock from a silent writer."
    )

    sweep_interval_minutes: float = Field(15, gt=0, le=1440, description="Between two sweeps.")
    max_request_bytes: int = Field(8 * 2**20, ge=1024, description="The largest HTTP request body.")
    path_prefix: Annotated[str, Field(pattern=r"^(/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)*/?$")] | None = (
        Field(
            None, description="Such as /ratingbook, if a proxy serves the service under that path."
        )
    )
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        "info", description="The least that is logged."
    )
    secure_cookies: bool | None = Field(
        None, description="Send cookies over HTTPS only. By default: unless reached on loopback."
    )

    oidc_issuer: Annotated[str, AfterValidator(require_protected)] | None = Field(
        None, description="The identity provider's issuer URL. Setting it turns single sign-on on."
    )
    oidc_client_id: str | None = Field(None, description="The console's id at that provider.")
    oidc_client_secret: SecretStr | None = Field(None, description="Its secret there.")
    oidc_scopes: str = Field("openid email profile", description="What the console asks for.")
    oidc_groups: Annotated[dict[Role, list[str]] | None, NoDecode, BeforeValidator(_from_json)] = (
        Field(None, description="As JSON: for each role, the groups that give it.")
    )
    oidc_groups_claim: str = Field("groups", description="The claim that lists a person's groups.")

    delivery_interval_seconds: float = Field(
        5, gt=0, le=3600, description="Between two rounds of deliveries."
    )
    delivery_timeout_seconds: float = Field(
        10,
        gt=0,
        le=20,
        description="The longest wait for a webhook, or for each reply of the mail server.",
    )
    digest_hour: int = Field(7, ge=0, le=23, description="The agency's hour from which it is sent.")
    digest_days: int = Field(30, ge=0, le=366, description="How far ahead the digest looks.")
    smtp_host: str | None = Field(
        None, description="The mail server. Setting it turns the digest on."
    )
    smtp_port: int | None = Field(
        None, ge=1, le=65_535, description="By default 587, 465 or 25, by the security."
    )
    smtp_security: Literal["starttls", "tls", "none"] = Field(
        "starttls", description="`none` is for a relay on the same machine."
    )
    smtp_from: Email | None = Field(None, description="The digest's sender.")
    smtp_user: str | None = Field(None, description="If the mail server needs a login.")
    smtp_password: SecretStr | None = Field(None, description="That user's.")

    checkpoint_key: Path | None = Field(None, description="The private key that signs them.")
    checkpoint_folder: Path | None = Field(None, description="Where the daily one is saved.")
    checkpoint_url: HttpUrl | None = Field(None, repr=False, description="Where it is posted.")
    checkpoint_email: Email | None = Field(None, description="Where it is mailed.")

    @field_validator("checkpoint_folder", "checkpoint_url", "checkpoint_email")
    @classmethod
    def _goes_with_a_key(cls, given: object, others: ValidationInfo) -> object:
        if given and not others.data.get("checkpoint_key"):
            raise ValueError(f"needs {PREFIX}CHECKPOINT_KEY")
        if given and others.field_name == "checkpoint_email" and not others.data.get("smtp_host"):
            raise ValueError(f"needs {PREFIX}SMTP_HOST")
        return given

    @field_validator("oidc_client_id", "oidc_client_secret")
    @classmethod
    def _goes_with_an_issuer(cls, given: object, others: ValidationInfo) -> object:
        if "oidc_issuer" in others.data and (given is None) != (others.data["oidc_issuer"] is None):
            raise ValueError(f"must be set together with {PREFIX}OIDC_ISSUER")
        return given

    @field_validator("smtp_from")
    @classmethod
    def _goes_with_a_host(cls, sender: str | None, others: ValidationInfo) -> str | None:
        if sender is None and others.data.get("smtp_host"):
            raise ValueError(f"is required with {PREFIX}SMTP_HOST")
        return sender

    @field_validator("smtp_password")
    @classmethod
    def _goes_with_a_user(cls, given: SecretStr | None, others: ValidationInfo) -> SecretStr | None:
        if (given is None) != (others.data.get("smtp_user") is None):
            raise ValueError(f"must be set together with {PREFIX}SMTP_USER")
        if given is not None and others.data.get("smtp_security") == "none":
            raise ValueError(
                f"is never sent in the clear: set {PREFIX}SMTP_SECURITY to starttls or tls"
            )
        return given


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            Fault(f"{PREFIX}{each['loc'][0]}".upper(), each["msg"].removeprefix("Value error, "))
            for each in error.errors()
        ]
        raise InvalidInput(
            "A setting is wrong.", "Correct it in the environment.", faults
        ) from None
