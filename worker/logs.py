"""Logs on standard error: a JSON object a line, or plain text at a terminal."""

import json
import logging
import sys
from datetime import UTC, datetime
from typing import Any

from worker.settings import WorkerSettings

_OUR_PACKAGES = ("app", "worker")
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message", "data"}


def configure_logging(settings: WorkerSettings) -> None:
    as_text = settings.log_format == "text" or (settings.log_format == "auto" and sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(_TextFormatter() if as_text else _JsonFormatter())
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    logging.basicConfig(level=max(level, logging.WARNING), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in _OUR_PACKAGES:
        logging.getLogger(package).setLevel(level)


def _extra_fields(record: logging.LogRecord) -> dict[str, Any]:
    return {key: value for key, value in vars(record).items() if key not in _STANDARD_FIELDS}


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_extra_fields(record),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        # As JSON, a value cannot start a new line or send the terminal an escape code.
        fields = (f"{key}={json.dumps(value, default=str)}" for key, value in _extra_fields(record).items())
        level = [] if record.levelno == logging.INFO else [record.levelname]
        return " ".join([self.formatTime(record, "%H:%M:%S"), *level, record.getMessage(), *fields])
