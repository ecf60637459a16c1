"""Tells the operator of an upgrade of the store, and of the older parts that it has shut out."""

import logging
import time

from worker.store.record import FORMAT
from worker.store.upkeep import Upkeep

log = logging.getLogger(__name__)

QUIET_SECONDS = 60
# A part that is shut out is refused several times in each of its rounds, for as long as it runs.
_TELLING_REFUSALS = 5


class FormerParts:
    """They cannot write, so all that shows of them is the server's count of commands that it refused."""

    def __init__(self, upkeep: Upkeep) -> None:
        self._upkeep = upkeep
        self._refusals: int | None = None
        self._counting_since = self._quiet_until = 0.0

    def look(self) -> None:
        if jobs := self._upkeep.take_upgraded():
            message = "Upgraded the store. Parts of earlier releases are shut out from now on."
            log.warning(message, extra={"format": FORMAT, "jobs": jobs})
        refusals, now = self._upkeep.wrong_type_refusals(), time.monotonic()
        if self._refusals is None or now - self._counting_since > QUIET_SECONDS:
            self._refusals, self._counting_since = refusals, now
        elif refusals - self._refusals >= _TELLING_REFUSALS and now >= self._quiet_until:
            log.warning(
                "A part of an earlier release seems to be running. It is shut out: upgrade or stop it."
            )
            self._quiet_until = now + QUIET_SECONDS
