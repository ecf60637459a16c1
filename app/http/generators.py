"""Changes to the OpenAPI document that keep generated clients from going wrong."""

import json
from typing import Any

_JSON = "application/json"


def give_one_type(operation: dict[str, Any]) -> None:
    """A generated call reads its answer in one way, that of the first media type which it knows."""
    content = operation["responses"].get("200", {}).get("content", {})
    if content.keys() <= {_JSON, "text/event-stream"}:
        return
    if _JSON in content:
        (choice,) = (each for each in operation["parameters"] if each["name"] == "format")
        operation["parameters"].remove(choice)
        others = ", ".join(f"`{name}`" for name in choice["schema"]["enum"] if name != "json")
        operation["description"] += f"\n\nWith `?format=`, the answer is a file instead: {others}."
        content = {_JSON: content[_JSON]}
    elif all(media_type.startswith("text/") for media_type in content):
        content = {media_type: {"schema": {"type": "string"}} for media_type in content}
    else:
        content = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}} | content
    operation["responses"]["200"]["content"] = content


def describe_defaults(schema: dict[str, Any]) -> None:
    """A generated client sends every `default`, and a key that is left out often means "as it was"."""
    for field in schema.get("properties", {}).values():
        if (default := field.pop("default", None)) is not None:
            field["description"] = (
                f"{field.get('description', '')} Default: `{json.dumps(default)}`.".lstrip()
            )
