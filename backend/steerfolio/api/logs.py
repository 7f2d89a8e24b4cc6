"""The server's log: a line of JSON for each event, or a plain one on a terminal."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

REQUEST_ID: ContextVar[str | None] = ContextVar("request_id", default=None)


def log_to_standard_error() -> None:
    handler = logging.StreamHandler()
    if sys.stderr.isatty():
        # Routine lines would scroll the sign-in link away.
        handler.setLevel(logging.WARNING)
        handler.setFormatter(_Plain("%(asctime)s %(levelname)s %(message)s"))
    else:
        handler.setFormatter(_Json())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("steerfolio").setLevel(logging.INFO)
    logging.captureWarnings(True)


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        request = REQUEST_ID.get()
        return super().format(record) + (f" (request {request})" if request else "")


class _Json(logging.Formatter):
    """A record's `fields`, given through `extra`, join the line."""

    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "request_id": REQUEST_ID.get(),
            **getattr(record, "fields", {}),
            "error": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({name: value for name, value in line.items() if value is not None})
