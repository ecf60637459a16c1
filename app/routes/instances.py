"""Checking an instance without solving it."""

from fastapi import APIRouter

from app.http.openapi import json_body
from app.routes.dependencies import Document, TheService
from app.work.admission import Validation, validate
from app.work.offload import is_small_document
from solver.network.instance import Instance

router = APIRouter(prefix="/v1/instances", tags=["Instances"])


@router.post("/validate", openapi_extra=json_body(Instance))
async def validate_instance(service: TheService, body: Document) -> Validation:
    """Sizes, warnings and a memory estimate, or the refusal that submitting it would get."""
    return await service.offload.run(is_small_document(body), validate, body, service.settings)
