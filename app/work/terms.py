"""The terms that a job's figures are stated in."""

import json

from pydantic import BaseModel, Field

from solver.analysis.measures import Measures, measures_of
from solver.analysis.variables import SETTINGS, Variable, variables_of
from solver.model.document import Document
from solver.model.units import Units
from worker.documents import instance_text
from worker.store.record import StoredInstance


class Terms(BaseModel):
    """What a job's figures are in, and which of them can vary."""

    units: Units
    measures: Measures = Field(description="How to write each kind of figure.")
    variables: list[Variable] = Field(description="What a scenario or a sweep can vary.")


def settings_of(stored: StoredInstance) -> Document:
    """Only the instance's small parts, which spares validating its links and demand."""
    whole = json.loads(instance_text(stored))
    return Document.model_validate({key: whole[key] for key in whole.keys() & {*SETTINGS, "metadata"}})


def terms_of(document: Document) -> Terms:
    variables = list(variables_of(document).values())
    return Terms(units=document.units, measures=measures_of(document), variables=variables)


def terms_json(stored: StoredInstance) -> bytes:
    return terms_of(settings_of(stored)).model_dump_json().encode()
