"""The application that `celery -A worker` finds, for `worker`, `status`, `inspect` and Flower."""

import os

from pydantic import ValidationError

from worker.broker import broker_address
from worker.main import make_worker_app
from worker.settings import WorkerSettings, faults_in_settings


def _settings() -> WorkerSettings:
    """The broker is the store, so `--broker`, which arrives as a variable, names both."""
    named = os.environ.get("CELERY_BROKER_URL", "")
    named = named.replace("redis+socket://", "unix://").replace("virtual_host=", "db=")
    if named and not os.environ.get("NETDESIGN_REDIS_URL"):
        os.environ["NETDESIGN_REDIS_URL"] = named
    try:
        settings = WorkerSettings()
        broker = WorkerSettings(redis_url=named) if named else settings
    except ValidationError as error:
        raise SystemExit(faults_in_settings(error)) from None
    if broker_address(broker.redis_url) != broker_address(settings.redis_url):
        raise SystemExit("The broker is the store, but --broker and NETDESIGN_REDIS_URL differ: give one.")
    return settings


app = make_worker_app(_settings())
