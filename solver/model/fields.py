"""The kinds of value that documents are made of."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# Far above any real cost or amount, and low enough that no sum of products overflows.
LARGEST_NUMBER = 1e30


def _id_as_text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("an id is a string or an integer")
    if value == "":
        raise ValueError("an id cannot be empty")
    return str(value)


Id = Annotated[str, BeforeValidator(_id_as_text, json_schema_input_type=str | int), Field(min_length=1)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Quantity = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=LARGEST_NUMBER)]
Count = Annotated[int, Field(strict=True, ge=1, lt=2**63)]
Flag = Annotated[bool, Field(strict=True)]


class Part(BaseModel):
    """A piece of a document: immutable, and strict about unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True)
