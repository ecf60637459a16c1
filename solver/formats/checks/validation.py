"""From the assembled document to an instance, with each fault pointed back at its row."""

import re
from typing import Any

from solver.formats.checks.stranded import find_stranded, how_far_off, leave_out, refusal_of
from solver.formats.checks.zones import close, open_all, zones_to_close
from solver.formats.report import FileFault, InvalidFiles, Report
from solver.formats.settings import ReadSettings
from solver.formats.tables.assembly import Assembly
from solver.model.faults import Fault, InvalidInstance
from solver.network import build_network
from solver.network.instance import Instance, parse_instance


def validate(
    document: dict[str, Any],
    assembly: Assembly,
    source: str | None,
    states_zones: bool,
    settings: ReadSettings,
    report: Report,
) -> Instance:
    """Changes the document as the settings ask. `states_zones`: the files say where routes may pass."""
    places = assembly.places
    zones = places.centroids or places.zone_nodes

    def parsed() -> Instance:
        try:
            return parse_instance(document, report.limits)
        except InvalidInstance as error:
            faults = error.faults
        lacks_routes = all(map(_is_of_stranded_demand, faults))
        if not lacks_routes or not (assembly.parts or settings.skip_unreachable):
            raise InvalidFiles(_placed(fault, assembly, source) for fault in faults)
        stranded = find_stranded(document)
        if not stranded.pairs:
            raise InvalidFiles(_placed(fault, assembly, source) for fault in faults)
        if not settings.skip_unreachable:
            raise InvalidFiles([refusal_of(stranded, document, assembly)])
        leave_out(stranded, document, assembly, report)
        return parsed()

    if settings.zones == "open":
        open_all(document)
    instance = parsed()
    closing: set[str] = set()
    if settings.zones == "closed":
        network = build_network(instance)
        ends = {*network.demands.origin.tolist(), *network.demands.destination.tolist()}
        closing = zones or {network.node_ids[node] for node in ends}
    elif zones and not settings.zones and not states_zones:
        closing = zones_to_close(build_network(instance), places, report)
    if closing:
        close(document, closing)
        instance = parsed()
    if far := how_far_off(places):
        report.warn(f"{far}.")
    return instance


def _placed(fault: Fault, assembly: Assembly, source: str | None) -> FileFault:
    _, part, position, *_ = [*fault.pointer.split("/"), "", ""]
    origins, detail, advice = assembly.origins.get(part), fault.detail, _advice(fault)
    if not origins:
        lacks_rate = fault.code == "no_build_cost" or fault.pointer == "/costs/build_per_length"
        cause = detail + (" (or give --build-per-length)" if lacks_rate else advice)
        setting, pointer = "build_per_length" if lacks_rate else None, fault.pointer if source else ""
        return FileFault(cause, source, pointer=pointer, setting=setting, code=fault.code)

    # The id comes first, and may itself look like a pointer.
    if fault.code == "duplicate_id" and (found := re.fullmatch(rf"(.*)/{part}/(\d+)(.*)", detail)):
        first = origins[int(found[2])]
        detail = (
            found[1] + (f"{first[0].row_word} {first[0].lines[first[1]]}" if first else "another") + found[3]
        )
    if position.isdecimal() and (origin := origins[int(position)]):
        if origin[0].format == "SNDlib" and fault.pointer.endswith("/capacity"):
            advice += ". Each module can be built only once here"
        if fault.code == "duplicate_id" and part == "links":
            advice += ". To number the links instead, give --column link_id="
        return origin[0].fault(detail + advice, origin[1], code=fault.code)
    file = next((origin[0].source for origin in origins if origin), None)
    return FileFault(detail + advice, file, code=fault.code)


def _advice(fault: Fault) -> str:
    """The instance's own messages speak of its keys, and know nothing of the settings."""
    if fault.pointer == "/budget":
        return " (or give a larger --budget)"
    if fault.code == "capacity_too_small":
        return " (or give --capacity-scale or --unserved-cost)"
    if _is_of_stranded_demand(fault):
        return " (or leave that demand out with --skip-unreachable)"
    return " (or give --unit-per-length)" * (fault.pointer == "/costs/unit_per_length")


def _is_of_stranded_demand(fault: Fault) -> bool:
    return fault.code == "no_route" and fault.pointer != "/connect_all"
