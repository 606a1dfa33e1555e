"""The log of a running service: one JSON object a line, on standard error, with no secret."""

import json
import logging
import re
from datetime import UTC, datetime

from pydantic import SecretStr

from ratingbook.infrastructure.storage.location import Location
from ratingbook.interfaces.settings import Settings

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_HIDDEN = "***"
# Nothing logs a secret on purpose. These catch one inside the text of an exception.
_SECRET = re.compile(
    r"(?P<lead>\b(?:rb_|whsec_|bearer\s+|(?:password|key|token|secret|session)=))[^\s&;'\"]{4,}"
    r"|(?P<user>://[^\s:/@]*:)\S+(?=@)",
    re.IGNORECASE,
)


class JsonLines(logging.Formatter):
    """What a record is given as `extra` becomes fields of its line."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        known = [value.get_secret_value() for _, value in settings if isinstance(value, SecretStr)]
        known += Location(settings.db).passwords
        self._secrets = [secret for secret in known if secret]

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": self._redacted(record.getMessage()),
            **{key: value for key, value in vars(record).items() if key not in _STANDARD},
        }
        if record.exc_info:
            line["exception"] = self._redacted(self.formatException(record.exc_info))
        return json.dumps(line, default=str)

    def _redacted(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _HIDDEN)
        return _SECRET.sub(lambda found: (found["lead"] or found["user"]) + _HIDDEN, text)


def start_logging(settings: Settings) -> None:
    """Libraries are heard from warnings up only: below that they quote URLs and statements."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines(settings))
    handler.setLevel(settings.log_level.upper())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("ratingbook").setLevel(handler.level)
    # It would warn each time that a job is skipped because its last run has not ended.
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    logging.captureWarnings(True)
