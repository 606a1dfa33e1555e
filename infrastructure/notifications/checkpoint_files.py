"""Ed25519 keys as PEM files, and signed checkpoints as JSON files."""

import os
from base64 import b64decode, b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from ratingbook.application.audit.signatures import SignedCheckpoint
from ratingbook.application.notifications.attempts import Undelivered
from ratingbook.domain.errors import InvalidInput, NotFound, Unavailable
from ratingbook.infrastructure.storage.backups import publish_new

_MAKE_ONE = "`ratingbook signed-checkpoint new-key FILE` makes a pair of keys."


class CheckpointFiles:
    def __init__(self, private_key: Path | None) -> None:
        self._private_key = private_key

    def create(self, private_key: str | Path) -> Path:
        key, private = Ed25519PrivateKey.generate(), Path(private_key).expanduser()
        public = Path(f"{private}.pub")
        if taken := next(filter(os.path.lexists, (private, public)), None):
            raise InvalidInput(
                f"{taken} exists, and a key is never overwritten.", "Give a new file's name."
            )
        secret = key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
        shared = key.public_key().public_bytes(
            pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo
        )
        try:
            _write_new(private, secret, 0o600)
            _write_new(public, shared, 0o644)
        except OSError as error:
            raise Unavailable(
                f"Cannot write {private}: {error.strerror}.",
                "Check that its folder exists, and that you may write there.",
            ) from None
        return public

    def sign(self, message: bytes) -> str:
        if self._private_key is None:
            raise InvalidInput(
                "There is no key to sign with.", f"Set RATINGBOOK_CHECKPOINT_KEY. {_MAKE_ONE}"
            )
        try:
            key = pem.load_pem_private_key(_read(self._private_key), password=None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PrivateKey):
            raise InvalidInput(
                f"{self._private_key} is not an Ed25519 private key in PEM, without a passphrase.",
                _MAKE_ONE,
            )
        return b64encode(key.sign(message)).decode()

    def read_folder(
        self, folder: str | Path, public_key: str | Path
    ) -> dict[str, SignedCheckpoint | None]:
        try:
            key = pem.load_pem_public_key(_read(Path(public_key)))
        except (ValueError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PublicKey):
            raise InvalidInput(
                f"{public_key} is not an Ed25519 public key in PEM.",
                "Give the file that ends in .pub.",
            )
        files = sorted(Path(folder).expanduser().glob("[!.]*.[jJ][sS][oO][nN]"))
        return {file.name: _if_signed(_read(file), key) for file in files}


def save_in_folder(folder: Path, signed: SignedCheckpoint) -> None:
    try:
        _write_new(folder.expanduser() / f"{signed.name}.json", as_file(signed), 0o644)
    except FileExistsError:
        pass  # its name says all that it holds
    except OSError as error:
        raise Undelivered(f"Cannot write to {folder}: {error.strerror}.") from None


def as_file(signed: SignedCheckpoint) -> bytes:
    return f"{signed.model_dump_json(indent=2)}\n".encode()


def _if_signed(content: bytes, key: Ed25519PublicKey) -> SignedCheckpoint | None:
    try:
        signed = SignedCheckpoint.model_validate_json(content.decode("utf-8-sig"))
        key.verify(b64decode(signed.signature, validate=True), signed.statement)
    except (ValueError, InvalidSignature):
        return None
    return signed


def _read(file: Path) -> bytes:
    try:
        return file.expanduser().read_bytes()
    except OSError as error:
        raise NotFound(
            f"Cannot read {file}: {error.strerror}.", "Check its name, and that you may read it."
        ) from None


def _write_new(file: Path, content: bytes, mode: int) -> None:
    """It appears whole or not at all."""
    with TemporaryDirectory(".part", ".", file.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(mode)
        draft.write_bytes(content)
        publish_new(draft, file)
