"""Which work is small enough for the API's own process."""

from worker.store.packing import unpack
from worker.store.record import Record, StoredJob

SMALL_BYTES = 32 * 2**10
SMALL_OBJECTS = 120
SMALL_LINKS_AND_DEMANDS = 10_000
SMALL_CHOICES = 30


def is_small_document(text: bytes) -> bool:
    """Each node is an object, so the braces also bound what "every pair" can expand to."""
    return len(text) <= SMALL_BYTES and text.count(b"{") <= SMALL_OBJECTS


def is_small_job(job: Record) -> bool:
    return job.instance_bytes <= SMALL_BYTES and job.size.links + job.size.demands <= SMALL_LINKS_AND_DEMANDS


def is_quick_to_cost(job: StoredJob) -> bool:
    """Capacities take a linear programme, which is slow, and native code."""
    return is_small_job(job.record) and b'"capacity":' not in unpack(job.instance.packed)


def is_quick_to_appraise(job: StoredJob) -> bool:
    """It may take a costing of the design for each link."""
    size = job.record.size
    return size.links <= SMALL_CHOICES and size.demands <= SMALL_CHOICES * 10 and is_quick_to_cost(job)
