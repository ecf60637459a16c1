"""Which parts of the model a document uses, and which of them a method cannot solve."""

from solver.model.document import Document
from solver.model.faults import refusal
from solver.model.options import Options

_BEYOND_THE_PAPER = ("budget", "unserved_cost", "project")


def features_of(document: Document) -> list[str]:
    """What it uses beyond the least sum of building and routing, by the document's own words."""
    links, costs = document.links or (), document.costs
    used = {
        "budget": document.budget is not None,
        "build_weight": costs.build_weight != 1,
        "unserved_cost": costs.unserved_cost is not None
        or any(demand.unserved_cost is not None for demand in document.demands or ()),
        "project": any(link.project is not None and link.status != "existing" for link in links),
        "required": any(link.status == "required" for link in links),
    }
    return [feature for feature, is_used in used.items() if is_used]


def check_method(document: Document, options: Options) -> None:
    if options.method == "paper":
        refuse_features(document, "paper", _BEYOND_THE_PAPER)


def refuse_features(document: Document, method: str, beyond_it: tuple[str, ...]) -> None:
    if names := [f"`{feature}`" for feature in features_of(document) if feature in beyond_it]:
        detail = f"method `{method}` cannot solve an instance with {' or '.join(names)}"
        raise refusal(detail + ": use method `auto`" * (method != "auto"), "options", "method")
