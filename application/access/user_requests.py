"""What an admin gives in order to add or change a user."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from ratingbook.domain.values import Instant, Name, Value
from ratingbook.domain.vocabulary import Role

_ADDRESS = r"^[A-Za-z0-9._%+'-]+@[A-Za-z0-9.-]+$"
Email = Annotated[str, StringConstraints(max_length=254, pattern=_ADDRESS)]
EmailOrEmpty = Annotated[str, StringConstraints(max_length=254, pattern=f"^$|{_ADDRESS}")]
TitleOrEmpty = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")
]
Roles = Annotated[list[Role], Field(min_length=1)]
_EXPIRES = "When the token stops working. A date means the end of that day. By default, never."


class _WithRoles(Value):
    role: Role | None = Field(None, description="The user's only role. Or give `roles`.")
    roles: Roles | None = None

    @property
    def given_roles(self) -> frozenset[Role]:
        return frozenset(self.roles or ([self.role] if self.role else []))

    @model_validator(mode="after")
    def _role_is_among_roles(self) -> Self:
        if self.role and self.role not in self.given_roles:
            raise ValueError("`role` and `roles` disagree: give only one of them")
        return self


class NewUser(_WithRoles):
    name: Name
    title: Name | None = Field(None, description="The job title, which a release prints.")
    email: Email | None = Field(None, description="Where the daily digest goes.")
    expires: Instant | None = Field(None, description=_EXPIRES)

    @model_validator(mode="after")
    def _has_a_role(self) -> Self:
        if not self.given_roles:
            raise ValueError("`role` or `roles` is required")
        return self


class UserChange(_WithRoles):
    title: TitleOrEmpty | None = Field(None, description="An empty one removes it.")
    email: EmailOrEmpty | None = Field(None, description="An empty one removes it.")


class NewToken(Value):
    expires: Instant | None = Field(None, description=_EXPIRES)


class Identity(Value):
    """A person, as an OpenID Connect provider knows them."""

    issuer: Name = Field(description="The provider's issuer URL, exactly as in its ID tokens.")
    subject: Name = Field(description="The `sub` claim.")
