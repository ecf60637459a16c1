"""From a request's body to a job that is ready to store, or a refusal."""

import dataclasses
import hashlib
import json
from typing import Any

from pydantic import ValidationError

from app.settings import Settings
from app.work.unpacking import Body
from solver.analysis.scenario import Scenario, apply_scenario, sunk_cost
from solver.analysis.sweep import parse_sweep, plan_sweep
from solver.formats.json_text import MAX_DEPTH, decode_json
from solver.model.faults import Faults, InvalidInstance, refusal
from solver.model.limits import measure
from solver.model.result import figure
from solver.network import build_network
from solver.network.instance import Instance, faults_of, parse_instance
from worker.documents import compact_json, open_instance, pack_instance
from worker.results import Baseline
from worker.store.record import JobSize, NewJob, StoredInstance
from worker.store.sweeps import NewSweep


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


def admit_scenario(
    body: Body,
    parent_id: str,
    parent_instance: StoredInstance,
    parent_result: bytes | None,
    settings: Settings,
) -> NewJob:
    request = read_json(body, settings)
    try:
        scenario = Scenario.model_validate(request)
    except ValidationError as error:
        raise InvalidInstance(faults_of(error, Scenario)) from None
    parent = open_instance(parent_instance)
    result = json.loads(parent_result) if parent_result else None
    document = apply_scenario(parent, scenario, result and [link["id"] for link in result["links"]])
    child = _within_limits(document, settings)
    baseline = (
        result and Baseline(result=result, sunk_cost=sunk_cost(parent, child)).model_dump_json().encode()
    )
    job = _new_job(document, child, _fingerprint([parent_id, request]), settings)
    return job._replace(parent_id=parent_id, baseline=baseline)


def admit_sweep(
    body: Body,
    parent_id: str,
    parent_instance: StoredInstance,
    parent_result: bytes | None,
    settings: Settings,
) -> NewSweep:
    request = parse_sweep(asked := read_json(body, settings))
    parent = open_instance(parent_instance)
    plan = plan_sweep(parent, request, json.loads(parent_result) if parent_result else None)
    if len(plan.values) > settings.max_queued_jobs:
        detail = f"{len(plan.values)} points is past the limit of {settings.max_queued_jobs} queued jobs"
        raise refusal(f"{detail}: ask for fewer", "steps" if request.steps else "values")
    document = parent.model_dump(exclude_unset=True) | {
        "options": plan.options.model_dump(exclude_unset=True)
    }
    job = _new_job(
        document, _within_limits(document, settings), _fingerprint(["sweep", parent_id, asked]), settings
    )
    labels = {value: f"{request.vary} {figure(value)}" for value in plan.values}
    names = {value: f"{job.name}, {label}" if job.name else label for value, label in labels.items()}
    return NewSweep(job._replace(parent_id=parent_id), request.vary, names)


def _within_limits(document: Any, settings: Settings) -> Instance:
    instance, faults = parse_instance(document, settings.limits), Faults()
    for key, most in (("time_limit", settings.max_time_limit), ("threads", settings.max_threads)):
        asked = getattr(instance.options, key)
        if key in instance.options.model_fields_set and asked is not None and asked > most:
            faults.add(f"`{key}` of {asked:,g} is past the limit of {most:,g}: lower it", "options", key)
    faults.raise_any()
    return instance


def _new_job(document: Any, instance: Instance, fingerprint: str, settings: Settings) -> NewJob:
    text = compact_json(document)
    return NewJob(
        instance=pack_instance(text),
        instance_bytes=len(text),
        fingerprint=fingerprint,
        name=instance.name,
        size=JobSize(**dataclasses.asdict(measure(instance))),
        time_limit=min(instance.options.time_limit, settings.max_time_limit),
        warnings=build_network(instance).warnings,
    )


def _fingerprint(request: Any) -> str:
    """The same whatever the spacing, key order, encoding or compression."""
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
