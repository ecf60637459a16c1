"""The parts of the model that the published method cannot solve."""

from solver.model.document import Document
from solver.model.faults import refusal
from solver.model.options import Options


def check_method(document: Document, options: Options) -> None:
    if options.method != "paper":
        return
    links, demands = document.links or (), document.demands or ()
    used = {
        "budget": document.budget is not None,
        "unserved_cost": document.costs.unserved_cost is not None
        or any(demand.unserved_cost is not None for demand in demands),
        "capacity": any(link.capacity is not None for link in links),
        "project": any(link.project is not None and link.status != "existing" for link in links),
    }
    if names := " or ".join(f"`{key}`" for key, is_used in used.items() if is_used):
        detail = f"method `paper` cannot solve an instance with {names}: use method `auto`"
        raise refusal(detail, "options", "method", code="unsuitable_method")
