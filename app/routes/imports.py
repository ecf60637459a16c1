"""Planners' own files to instance JSON, and a workbook to start from."""

import dataclasses
from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from starlette.datastructures import FormData

from app.http.problems import MEDIA_TYPE, HttpProblem, unprocessable
from app.routes.dependencies import TheService, TheWork
from app.work.terms import Terms, terms_of
from solver.formats import File, FileFault, InvalidFiles, ReadSettings, parse_settings, read_files, template
from solver.formats.remedies import remedies_of, with_field_names
from solver.formats.report import FoundTable
from solver.formats.settings import REPEATED
from solver.formats.tables.places import Gap
from solver.formats.tables.summary import TableSummary
from solver.formats.unpacking import MOST_FILES
from solver.model.document import Provenance
from solver.model.faults import Fault
from solver.model.fields import LONGEST_NAME
from solver.model.limits import Limits, measure
from solver.network import build_network
from worker.store.record import JobSize

router = APIRouter(prefix="/v1", tags=["Instances"])


class Imported(BaseModel):
    """The files as an instance, and how they were read."""

    instance: dict[str, Any] = Field(description="Ready for `POST /v1/jobs`.")
    provenance: Provenance = Field(
        description="Send it as the instance's own, for a report to give the files and their warnings."
    )
    terms: Terms
    size: JobSize
    notes: list[str] = Field(description="What was read, and what was assumed.")
    warnings: list[str] = Field(description="What was ignored, or had to be guessed.")
    tables: list[TableSummary]
    found: list[FoundTable] = Field(description="Every table in the files, used or not. A 422 has this too.")
    gaps: list[Gap] = Field(description="The ends of lines that nearly meet another, the nearest first.")


def _form_schema() -> dict[str, Any]:
    file = {"type": "string", "format": "binary"}
    fields: dict[str, Any] = {"files": {"type": "array", "items": file, "minItems": 1}}
    for name, schema in ReadSettings.model_json_schema()["properties"].items():
        kind = {"type": "array", "items": {"type": "string"}} if name in REPEATED else schema["anyOf"][0]
        # An empty example keeps /docs from sending a made-up value.
        fields[name] = {
            **kind,
            "description": schema["description"],
            "example": [] if name in REPEATED else "",
        }
    form = {"type": "object", "properties": fields, "required": ["files"]}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": form}}}}


@router.get("/template", response_class=Response, responses={200: {"content": {template.MEDIA_TYPE: {}}}})
def get_template() -> Response:
    """A workbook to fill in and import. It holds a small study, and says which columns are needed."""
    headers = {"Content-Disposition": f'attachment; filename="{template.FILE_NAME}"'}
    return Response(template.template_workbook(), headers=headers, media_type=template.MEDIA_TYPE)


@router.post("/instances/import", response_model=Imported, openapi_extra=_form_schema())
async def import_files(service: TheService, work: TheWork, request: Request) -> Response:
    """Tables, workbooks, GIS layers, a transport model's files or JSON in; an instance out.

    Each of a 422's `errors` may also have `file`, `row` and `column`. If a form field would mend it,
    `setting` names that field, `role` its part before the `=`, and `choices` the names on offer.
    `remedies` lists every such field in that form, with that one first.
    """
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise HttpProblem(
            "unsupported_media_type",
            "This route takes multipart/form-data, as from `curl -F files=@links.csv`.",
        )
    try:
        async with request.form(max_files=MOST_FILES) as form:
            files, fields = await _files_and_fields(form)
    except (LookupError, ValueError):
        raise HttpProblem("damaged_body", "The body is not valid multipart/form-data.") from None
    if not files:
        raise unprocessable(
            Fault("/files", "attach at least one file, as in `curl -F files=@links.csv`", "missing_value")
        )
    try:
        # A few bytes can unpack to a great deal, so no import counts as small.
        body = await work.run(False, _import, files, parse_settings(fields), service.settings.limits)
    except InvalidFiles as error:
        return _refusal(error.file_faults, error.found)
    return Response(body, media_type="application/json")


async def _files_and_fields(form: FormData) -> tuple[list[File], dict[str, Any]]:
    """A browser sends a field that was left empty, and it means the default."""
    files, fields = [], dict[str, Any]()
    for key, value in form.multi_items():
        if not isinstance(value, str):
            if (data := await value.read()) or value.filename:
                files.append(File((value.filename or key).replace("\\", "/"), data))
        elif value and key in REPEATED:
            fields.setdefault(key, []).append(value)
        elif value:
            fields[key] = value
    return files, fields


def _import(files: list[File], settings: ReadSettings, limits: Limits) -> bytes:
    reading = read_files(files, settings, limits)
    provenance = reading.instance.provenance
    noted = [with_field_names(warning)[:LONGEST_NAME] for warning in provenance.warnings]
    answer = Imported(
        instance=reading.document,
        terms=terms_of(reading.instance),
        provenance=provenance.model_copy(update={"warnings": noted}),
        size=JobSize(**dataclasses.asdict(measure(reading.instance))),
        notes=[with_field_names(note) for note in reading.notes],
        warnings=[*map(with_field_names, reading.warnings), *build_network(reading.instance).warnings],
        tables=reading.tables,
        found=reading.found,
        gaps=reading.gaps,
    )
    return answer.model_dump_json().encode()


class ImportRefusal(BaseModel):
    type: str = "about:blank"
    title: str = HTTPStatus.UNPROCESSABLE_ENTITY.phrase
    status: int = 422
    code: str
    detail: str
    errors: list[dict[str, Any]]
    found: list[FoundTable]


def _refusal(file_faults: list[FileFault], found: list[FoundTable]) -> Response:
    errors = list(map(_error, file_faults))
    others = f" (and {len(errors) - 1} more in `errors`)" * (len(errors) > 1)
    body = ImportRefusal(
        code=errors[0]["code"], detail=errors[0]["detail"] + others, errors=errors, found=found
    )
    return Response(body.model_dump_json(), body.status, media_type=MEDIA_TYPE)


def _error(source: FileFault) -> dict[str, Any]:
    fault, remedies = source.as_fault(), [_given(remedy._asdict()) for remedy in remedies_of(source)]
    place = {"file": source.file, "row": source.row, "column": source.column}
    mending = remedies[0] | {"remedies": remedies} if remedies else {}
    said = {"pointer": fault.pointer, "code": fault.code, "detail": with_field_names(fault.detail)}
    return said | _given(place) | mending


def _given(parts: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in parts.items() if value}
