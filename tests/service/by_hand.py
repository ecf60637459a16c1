"""A real store, with the API's and a worker's steps taken one at a time."""

import asyncio
import json
import threading
from contextlib import contextmanager

from app.launcher.embedded_store import EmbeddedStore, answers
from app.settings import Settings
from app.work.admission import admit, admit_sweep
from app.work.unpacking import Body
from tests.support.processes import wait_until
from worker import attempt
from worker.history import History
from worker.store.attempts import Attempts
from worker.store.connections import connect, connect_async
from worker.store.jobs import Jobs
from worker.store.record import Record, StoredJob, StoreLimits, Submission
from worker.store.sweeps import Sweeps
from worker.store.upkeep import Upkeep

LIMITS = StoreLimits(queued_jobs=9)


def body_of(document):
    return Body(bytearray(json.dumps(document).encode()), False, 2**30)


class Store:
    def __init__(self, url, server):
        self.url, self.server, self.client = url, server, connect(url)
        self.attempts, self.upkeep = Attempts(self.client, 60), Upkeep(self.client, 3)

    def call(self, method, *arguments, on=Jobs):
        async def call():
            async with connect_async(self.url) as client:
                return await getattr(on(client), method)(*arguments)

        return asyncio.run(call())

    def submit(self, instance, owner="owner", limits=LIMITS, **asked):
        return self.call("submit", admit(body_of(instance), Settings()), Submission(owner, **asked), limits)[
            0
        ].id

    def sweep(self, instance, asked, limits=LIMITS, **more):
        record = Record.model_construct(id="parent", study_id="parent", name=instance.get("name"))
        parent = StoredJob(record, {"instance": admit(body_of(instance), Settings()).instance})
        new = admit_sweep(body_of(asked), parent, None, Settings())
        return self.call("submit", new, Submission("owner", **more), limits, on=Sweeps)[0]

    def record(self, job_id):
        return self.call("read", job_id, "owner").record

    def kinds(self, job_id):
        return [event.kind for event in self.call("events", job_id, "owner", 0, 1000).events]

    def interrupted(self, instance, *reports):
        """The id of a job whose first attempt saved these reports and then died."""
        job_id, lease = self.submit(instance), self.attempts.claim("first")
        lease.report(batch_of(lease, *reports))
        self.upkeep.recover("first")
        return job_id

    def run(self, job_id):
        attempt.Attempt(self.attempts.claim("next"), None, threading.Event()).run()
        return json.loads(self.call("read", job_id, "owner", "result").parts.get("result", "null"))


def batch_of(lease, *reports):
    history = History(lease.job)
    for report in reports:
        history.add(report)
    return history.take_batch()


@contextmanager
def running_store(folder):
    embedded = EmbeddedStore(folder, 2**28)
    with embedded.address() as url, embedded.start() as server:
        try:
            wait_until(lambda: answers(url))
            yield Store(url, server)
        finally:
            server.kill()
