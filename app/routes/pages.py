"""The page and the interactive API reference, both served whole from this package."""

from pathlib import Path

from fastapi import APIRouter, FastAPI, Response
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles

from app.http.headers import PAGE_POLICY

STATIC = Path(__file__).parent.parent / "static"

router = APIRouter(include_in_schema=False)

_REFERENCE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>netdesign API</title>
<link rel="icon" href="swagger/favicon-32x32.png">
<link rel="stylesheet" href="swagger/swagger-ui.css">
<div id="reference"></div>
<script src="swagger/swagger-ui-bundle.js"></script>
<script src="docs.js"></script>
</html>
"""
_START_REFERENCE = """SwaggerUIBundle({
  url: "openapi.json", dom_id: "#reference", deepLinking: true, tryItOutEnabled: true, validatorUrl: null,
});
"""
_REFERENCE_POLICY = PAGE_POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")


def mount_files(app: FastAPI) -> None:
    app.mount("/static", StaticFiles(directory=STATIC, check_dir=False))
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))


@router.api_route("/", methods=["GET", "HEAD"])
async def page() -> Response:
    return FileResponse(STATIC / "index.html")


@router.get("/docs")
async def reference() -> Response:
    return HTMLResponse(_REFERENCE, headers={"Content-Security-Policy": _REFERENCE_POLICY})


@router.get("/docs.js")
async def start_reference() -> Response:
    return Response(_START_REFERENCE, media_type="text/javascript")
