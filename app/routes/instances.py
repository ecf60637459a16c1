"""Checking an instance without solving it."""

from fastapi import APIRouter

from app.http.openapi import json_body
from app.routes.dependencies import Document, TheService, TheWork
from app.work.admission import Validation, validate
from solver.network.instance import Instance

router = APIRouter(prefix="/v1/instances", tags=["Instances"])


@router.post("/validate", openapi_extra=json_body(Instance))
async def validate_instance(service: TheService, work: TheWork, body: Document) -> Validation:
    """Sizes, warnings and a memory estimate, or the refusal that submitting it would get."""
    return await work.run(body.is_small(), validate, body, service.settings)
