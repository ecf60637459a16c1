"""For monitors and load balancers. These need no key, and tell nothing of any one job."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel, Field

from app.http.problems import HttpProblem, answers
from app.metrics import exposition
from app.routes.dependencies import TheService
from worker.store.connections import StoreError

router = APIRouter(tags=["Operations"])


class Alive(BaseModel):
    status: Literal["ok"]


class Ready(Alive):
    workers: int = Field(description="How many jobs can run at once.")


@router.get("/healthz")
async def check_alive() -> Alive:
    """The API process answers."""
    return Alive(status="ok")


@router.get("/readyz", responses=answers(service_unavailable="The store or every worker is missing."))
async def check_ready(service: TheService) -> Ready:
    """The store takes writes, and a worker has lately said that it can start a job or is running one."""
    slots = await service.jobs.ready_slots()
    if not slots:
        detail = "No worker is ready. One may be starting or compiling; jobs wait in the queue meanwhile."
        raise HttpProblem("no_worker", detail)
    return Ready(status="ok", workers=slots)


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request, service: TheService) -> Response:
    """Prometheus metrics."""
    try:
        statistics = await service.jobs.statistics()
    except StoreError:
        statistics = None
    return Response(
        exposition(statistics, request.app.state.streams.open), media_type=CONTENT_TYPE_PLAIN_0_0_4
    )
