"""The kinds of value that documents are made of."""

from collections.abc import Iterator
from itertools import islice
from numbers import Integral
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from solver.model.faults import MOST_FAULTS, Fault, InvalidInstance, pointer_to
from solver.model.plain import BROKEN_TEXT, MOST_DIGITS, TOO_MANY_DIGITS, is_whole_text, odd_values

# Far above any real cost or amount, and low enough that no sum of products overflows.
LARGEST_NUMBER = 1e30
LONGEST_NAME = 500
METADATA_DEPTH = 32


def _id_as_text(value: Any) -> str:
    # The usual ids go first, since a document can hold millions.
    if type(value) is str and value and value.isascii():
        return value
    if type(value) is int and 0 <= value < TOO_MANY_DIGITS:
        return str(value)
    if isinstance(value, str):
        if not value:
            raise ValueError("cannot be empty: give an id")
        if not is_whole_text(value):
            raise ValueError(BROKEN_TEXT)
        return value
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        hint = ": put it in quotes, or drop the decimal point" if isinstance(value, float) else ""
        raise ValueError(f"must be an id, which is text or a whole number{hint}")
    if abs(int(value)) >= TOO_MANY_DIGITS:
        raise ValueError(f"has more than {MOST_DIGITS} digits: use a shorter id")
    return str(int(value))


def _plain_metadata(metadata: dict[str, Any]) -> dict[str, Any]:
    odd = islice(odd_values(metadata, METADATA_DEPTH), MOST_FAULTS)
    if faults := [Fault(pointer_to(*path), f"this value in `metadata` {why}") for path, why in odd]:
        raise InvalidInstance(faults)
    return metadata


def _in_batches(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Validate a long list or object a batch at a time, and stop once a refusal is full."""
    if not isinstance(value, list | dict) or len(value) <= MOST_FAULTS:
        return validate(value)
    valid: list[Any] = []
    errors: list[Any] = []
    for start, batch in _batches(value):
        try:
            valid.append(validate(batch))
        except ValidationError as error:
            for line in error.errors(include_url=False)[:MOST_FAULTS]:
                step, *rest = line["loc"]
                errors.append({**line, "loc": (step + start if isinstance(step, int) else step, *rest)})
            if len(errors) >= MOST_FAULTS:
                break
    if errors:
        raise ValidationError.from_exception_data("items", errors)
    if isinstance(value, dict):
        return {key: item for batch in valid for key, item in batch.items()}
    return [item for batch in valid for item in batch]


def _batches(value: list[Any] | dict[Any, Any]) -> Iterator[tuple[int, Any]]:
    items = iter(value.items() if isinstance(value, dict) else value)
    for start in range(0, len(value), MOST_FAULTS):
        batch = islice(items, MOST_FAULTS)
        yield (0, dict(batch)) if isinstance(value, dict) else (start, list(batch))


Batched = WrapValidator(_in_batches)

_Text = Annotated[str, Field(min_length=1)]
Id = Annotated[str, BeforeValidator(_id_as_text, json_schema_input_type=_Text | int)]
Name = Annotated[str, Field(strict=True, max_length=LONGEST_NAME)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Quantity = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=LARGEST_NUMBER)]
Count = Annotated[int, Field(strict=True, ge=1, lt=2**63)]
Flag = Annotated[bool, Field(strict=True)]
Metadata = Annotated[dict[str, Any], AfterValidator(_plain_metadata)]


class Part(BaseModel):
    """A piece of a document: immutable, and strict about unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _few_unknown_keys(cls, value: Any) -> Any:
        """A flood of unknown keys is refused on the first of them."""
        if not isinstance(value, dict) or len(value) <= MOST_FAULTS:
            return value
        known = [field.alias or name for name, field in cls.model_fields.items()]
        return dict(islice(value.items(), MOST_FAULTS)) | {key: value[key] for key in known if key in value}
