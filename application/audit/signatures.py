"""A signed checkpoint, and what signing one needs from outside."""

from datetime import datetime
from pathlib import Path
from typing import Protocol

from pydantic import Field

from ratingbook.domain.values import Value


class SignedCheckpoint(Value):
    """What the holder of a key says that the book was, at one time."""

    checkpoint: str = Field(pattern=r"^[0-9]{1,15}:[0-9a-f]{64}$")
    signed_at: str = Field(pattern=r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$")
    signature: str = Field(description="Ed25519, in base64.")

    @property
    def statement(self) -> bytes:
        """The bytes that are signed."""
        return f"ratingbook checkpoint\n{self.checkpoint}\n{self.signed_at}\n".encode()

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.signed_at)

    @property
    def name(self) -> str:
        """Unique to it, and safe as a file's name."""
        count, _, digest = self.checkpoint.partition(":")
        return f"checkpoint-{self.signed_at.replace(':', '')}-{count}-{digest[:8]}"


class CheckpointKeys(Protocol):
    """Keys and signed checkpoints are files, kept outside the database."""

    def create(self, private_key: str | Path) -> Path:
        """Write a new private key. Returns the file of its public key."""

    def sign(self, message: bytes) -> str: ...

    def read_folder(
        self, folder: str | Path, public_key: str | Path
    ) -> dict[str, SignedCheckpoint | None]:
        """By the file's name: None for one that this key did not sign."""
