"""What a map needs to show where on Earth a network is."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query
from pydantic import BaseModel, Field, FiniteFloat

from app.http.problems import unprocessable
from app.routes.dependencies import TheService, TheWork
from solver.formats.maps.crs import WGS84, known_system, transformed
from solver.model.faults import Fault

router = APIRouter(prefix="/v1/map", tags=["Maps"])

Axis = Annotated[list[FiniteFloat], Query(max_length=100, description="Once for each point.")]


class Tiles(BaseModel):
    url: str | None = Field(description="With `{z}`, `{x}` and `{y}`. Null unless the operator has set it.")
    attribution: str
    max_zoom: int


class Positions(BaseModel):
    positions: list[list[float]] | None = Field(
        description="Longitude and latitude. Null if the system is not known, or a point has no place in it."
    )


@router.get("/tiles")
async def get_tiles(service: TheService) -> Tiles:
    """Where background tiles come from."""
    settings = service.settings
    return Tiles(
        url=settings.tile_url or None, attribution=settings.tile_attribution, max_zoom=settings.tile_max_zoom
    )


@router.get("/positions")
async def locate_points(
    work: TheWork, crs: Annotated[str, Query(examples=["EPSG:27700"])], x: Axis, y: Axis
) -> Positions:
    """Points of an instance's `crs`, in WGS 84."""
    if len(x) != len(y):
        raise unprocessable(Fault("/y", "give one `y` for each `x`", "conflict"))
    # PROJ reads the user's text, which the API's own process must not risk.
    return await work.run(False, _locate, crs, x, y)


def _locate(crs: str, x: list[float], y: list[float]) -> Positions:
    if (system := known_system(crs)) is None:
        return Positions(positions=None)
    positions = transformed(np.column_stack([x, y]), system, WGS84)
    return Positions(positions=positions.tolist() if np.isfinite(positions).all() else None)
