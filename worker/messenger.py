"""Keeps one message in Celery's queue for each job that is queued in the store."""

import json
import threading
from queue import SimpleQueue

from kombu.exceptions import KombuError, OperationalError

from worker.broker import MESSAGES, QUEUE, TASK, make_celery
from worker.settings import WorkerSettings
from worker.store.connections import StoreError, StoreFull, warn_of
from worker.store.upkeep import Upkeep

_BrokerError = (KombuError, StoreError, OSError)


class Messenger:
    def __init__(self, settings: WorkerSettings, upkeep: Upkeep) -> None:
        self._celery, self._upkeep = make_celery(settings), upkeep
        self._connection = self._celery.connection_for_write()
        self._producer = self._celery.amqp.Producer(self._connection, auto_declare=False)
        self._new_jobs: SimpleQueue[int] = SimpleQueue()
        self._sending = threading.Lock()

    def start(self) -> None:
        threading.Thread(target=self._run, name="messenger", daemon=True).start()

    def announce(self, jobs: int) -> None:
        """Send a message for each of so many new jobs, without waiting."""
        self._new_jobs.put(jobs)

    def match_the_queue(self) -> None:
        """Send the messages that are missing, and drop those of jobs that no longer wait."""
        with self._sending:
            self._send(self._upkeep.match_messages(MESSAGES))

    def _run(self) -> None:
        while True:
            jobs = self._new_jobs.get()
            with self._sending:
                self._send(jobs)

    def _send(self, messages: int) -> None:
        # The second try is on a new connection, in place of one that a restart or a failover left behind.
        for is_last_try in (False, True):
            try:
                while messages:
                    self._send_one()
                    messages -= 1
            except _BrokerError as error:
                self._connection.collect()
                self._producer.revive(self._connection)
                if is_last_try:
                    warn_of(error.__cause__ or error)

    def _send_one(self) -> None:
        try:
            self._celery.send_task(TASK, producer=self._producer, ignore_result=True)
        except OperationalError as error:
            if not isinstance(error.__cause__, StoreFull):
                raise
            # An accepted job must still run. So Celery writes the message in memory, and a script stores it.
            with self._celery.connection_for_write("memory://") as memory:
                self._celery.send_task(TASK, connection=memory, ignore_result=True)
                message = memory.default_channel.basic_get(QUEUE, no_ack=True)
            self._upkeep.force_message(MESSAGES, json.dumps(message.serializable()))
