"""Celery on its Redis transport, in the store's own server.

A message says only that a job is waiting, and the process that gets it claims the job whose turn it is.
So a repeated message finds nothing to do, and `worker.messenger` makes up for a lost one.
"""

import os
from typing import Any
from urllib.parse import quote

from celery import Celery

from worker.settings import WorkerSettings
from worker.store.connections import TIMEOUT_SECONDS, connect

TASK = "netdesign.run_next_job"
QUEUE = "jobs"
KEY_PREFIX = "netdesign:celery:"
MESSAGES = KEY_PREFIX + QUEUE
"""The list that holds a message for each queued job."""

_LONGEST_COMPILATION_SECONDS = 3600


def make_celery(settings: WorkerSettings) -> Celery:
    # These would outrank our settings, and are meant for some other program on the machine.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    celery = Celery("netdesign", set_as_current=False, fixups=[])
    celery.conf.update(
        **broker_address(settings.redis_url),
        broker_transport_options={
            "global_keyprefix": KEY_PREFIX,
            # Redelivery is the store's work. Celery's would start a long job twice.
            "ack_emulation": False,
            "priority_steps": [0],
            "max_retries": 0,
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
        },
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        # A list needs no declaring, and a full store would refuse it.
        task_queues={QUEUE: {"no_declare": True}},
        task_default_queue=QUEUE,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        task_publish_retry=False,
        # A busy worker leaves messages for the others, and for an autoscaler to count.
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        # It cancels only tasks that are acknowledged late, so none. Left unset, it warns at every outage.
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_concurrency=settings.workers,
        # A process that has threads cannot safely fork.
        worker_pool_start_method="spawn",
        worker_proc_alive_timeout=_LONGEST_COMPILATION_SECONDS,
        worker_lost_wait=1,
    )
    return celery


def broker_address(redis_url: str) -> dict[str, Any]:
    """As Celery's settings. It spells a socket its own way, and takes few of redis-py's options."""
    given = connect(redis_url).connection_pool.connection_kwargs
    login = ":".join(quote(given.get(part) or "", safe="") for part in ("username", "password"))
    login, database = "" if login == ":" else f"{login}@", given.get("db", 0)
    if "path" in given:
        return {"broker_url": f"redis+socket://{login}{quote(given['path'])}?virtual_host={database}"}
    host = given.get("host", "localhost")
    server = f"{f'[{host}]' if ':' in host else host}:{given.get('port', 6379)}"
    # Celery checks a certificate only when it is asked to.
    tls = {"ssl_cert_reqs": "required"} | {name: given[name] for name in given if name.startswith("ssl_")}
    return {
        "broker_url": f"redis://{login}{server}/{database}",
        "broker_use_ssl": redis_url.lower().startswith("rediss:") and tls,
    }
