"""Celery on Redis.

A message is only a nudge: "a job is waiting". The process that gets one claims the oldest queued job, if
any. So a repeated message is harmless, and a lost one is made up for by the next sweep.
"""

import os
from urllib.parse import parse_qs, unquote, urlsplit

from celery import Celery
from kombu.exceptions import KombuError

from worker.settings import WorkerSettings
from worker.store.scripts import TIMEOUT_SECONDS, StoreError

QUEUE = "netdesign"
TASK = "netdesign.run_next_job"
BrokerError = (KombuError, StoreError, OSError)
_LONGEST_COMPILATION_SECONDS = 3600


def make_celery(settings: WorkerSettings) -> Celery:
    # These would outrank our settings, and are meant for some other program on the machine.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    celery = Celery("netdesign", set_as_current=False, fixups=[])
    celery.conf.update(
        broker_url=_broker_url(settings.redis_url),
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        task_default_queue=QUEUE,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        task_publish_retry=False,
        # Celery's own redelivery would start a long job twice, and a job that kills its worker for ever.
        task_acks_late=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_transport_options={
            "ack_emulation": False,
            "max_retries": 0,
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
        },
        # A busy worker must leave messages for the others.
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        # A process that has threads cannot safely fork.
        worker_pool_start_method="spawn",
        worker_proc_alive_timeout=_LONGEST_COMPILATION_SECONDS,
        worker_lost_wait=1,
        worker_enable_remote_control=False,
    )
    return celery


def nudge(celery: Celery, times: int = 1) -> None:
    for _ in range(times):
        celery.send_task(TASK, ignore_result=True)


def _broker_url(redis_url: str) -> str:
    """Celery spells a socket's address in its own way, and checks certificates only when asked to."""
    url = urlsplit(redis_url)
    query = parse_qs(url.query)
    if url.scheme == "unix":
        return f"redis+socket://{url.netloc}{unquote(url.path)}?virtual_host={query.get('db', ['0'])[0]}"
    if url.scheme == "rediss" and "ssl_cert_reqs" not in query:
        return f"{redis_url}{'&' if query else '?'}ssl_cert_reqs=required"
    return redis_url
