"""From a request's body to a job that is ready to store, or a refusal."""

import dataclasses
import hashlib
import json
from typing import Any

from app.settings import Settings
from app.work.unpacking import Body
from solver.analysis.scenario import Scenario, apply_scenario
from solver.analysis.sunk import still_sunk, sunk_cost
from solver.analysis.sweep import parse_sweep, plan_sweep
from solver.formats.json_text import MAX_DEPTH, decode_json
from solver.model.faults import Faults, refusal
from solver.model.limits import measure
from solver.model.messages import parsed_as
from solver.model.result import figure
from solver.network import build_network
from solver.network.instance import Instance, parse_instance
from worker.documents import named, open_instance
from worker.footprint import bytes_to_reserve
from worker.results import Baseline, open_result
from worker.store.packing import compact_json, pack
from worker.store.record import Amendment, JobSize, NewJob, StoredJob
from worker.store.sweeps import NewPoint, NewSweep


class Validation(JobSize):
    """An instance that would be accepted."""

    warnings: list[str]


def read_json(body: Body, settings: Settings) -> Any:
    return decode_json(body.unpack(), max_depth=settings.max_depth or MAX_DEPTH)


def validate(body: Body, settings: Settings) -> Validation:
    instance = _within_limits(read_json(body, settings), settings)
    return Validation(**dataclasses.asdict(measure(instance)), warnings=build_network(instance).warnings)


def admit(body: Body, settings: Settings) -> NewJob:
    document = read_json(body, settings)
    return _new_job(document, _within_limits(document, settings), _fingerprint(document), settings)


def read_amendment(body: Body, settings: Settings) -> Amendment:
    return parsed_as(Amendment, read_json(body, settings))


def admit_scenario(body: Body, source: StoredJob, parent_result: bytes | None, settings: Settings) -> NewJob:
    scenario = parsed_as(Scenario, request := read_json(body, settings))
    parent, record = _under_its_name(source), source.record
    result = open_result(parent_result, parent) if parent_result else None
    document = apply_scenario(parent, scenario, [link.id for link in result.links] if result else None)
    child = _within_limits(document, settings)
    sunk = sunk_cost(parent, child)
    return _new_job(document, child, _fingerprint([record.id, request]), settings)._replace(
        parent_id=record.id,
        study_id=record.study_id,
        baseline=pack(Baseline(result=result, sunk_cost=sunk).model_dump_json().encode()) if result else None,
        sunk_cost=sunk + still_sunk(record.sunk_cost, parent, scenario),
    )


def admit_sweep(body: Body, source: StoredJob, parent_result: bytes | None, settings: Settings) -> NewSweep:
    request = parse_sweep(asked := read_json(body, settings))
    parent, record = _under_its_name(source), source.record
    plan = plan_sweep(parent, request, open_result(parent_result, parent) if parent_result else None)
    if len(plan.values) > settings.max_queued_jobs:
        detail = f"{len(plan.values)} points is past the limit of {settings.max_queued_jobs} queued jobs"
        raise refusal(f"{detail}: ask for fewer", "steps" if request.steps else "values", code="past_limit")
    document = parent.model_dump(exclude_unset=True) | {
        "options": plan.options.model_dump(exclude_unset=True)
    }
    job = _new_job(
        document, _within_limits(document, settings), _fingerprint(["sweep", record.id, asked]), settings
    )
    points = [
        NewPoint(
            value,
            ", ".join(filter(None, [job.name, f"{request.vary} {figure(value)}"])),
            still_sunk(record.sunk_cost, parent, Scenario.model_validate({request.vary: value})),
        )
        for value in plan.values
    ]
    return NewSweep(job._replace(parent_id=record.id, study_id=record.study_id), request.vary, points)


def _under_its_name(job: StoredJob) -> Instance:
    return named(open_instance(job.instance), job.record.name)


def _within_limits(document: Any, settings: Settings) -> Instance:
    instance, faults = parse_instance(document, settings.limits), Faults()
    for key, most in (("time_limit", settings.max_time_limit), ("threads", settings.max_threads)):
        asked = getattr(instance.options, key)
        if key in instance.options.model_fields_set and asked is not None and asked > most:
            faults.add(
                f"`{key}` of {asked:,g} is past the limit of {most:,g}: lower it",
                "options",
                key,
                code="past_limit",
            )
    faults.raise_any()
    return instance


def _new_job(document: Any, instance: Instance, fingerprint: str, settings: Settings) -> NewJob:
    text, network = compact_json(document), build_network(instance)
    return NewJob(
        instance=pack(text),
        instance_bytes=len(text),
        fingerprint=fingerprint,
        name=instance.name,
        size=JobSize(**dataclasses.asdict(measure(instance))),
        time_limit=min(instance.options.time_limit, settings.max_time_limit),
        warnings=network.warnings,
        reserved_bytes=bytes_to_reserve(network),
    )


def _fingerprint(request: Any) -> str:
    """The same whatever the spacing, key order, encoding or compression."""
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
