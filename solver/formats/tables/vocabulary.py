"""The usual names of columns and tables, the likeliest first."""

import re
import unicodedata

from solver.formats.settings import Kind, Role

_UNIT_IN_BRACKETS = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")
_UNIT_AT_END = re.compile(
    r"[ _/-](km|m|mi|miles?|ft|feet|met(er|re)s|s|sec|seconds|mins?|minutes|h|hrs?|hours|"
    r"[mk]?(usd|eur|gbp|jpy|yen)|[£$€]? ?(m|k|bn|millions?)|[£$€]|[kmg]wh?|kmh|kph|mph|km/h|deg|dd|"
    r"[km]?t|[mgt]j|kg|tonnes|m3|[kmg]bps|"
    r"(per[ _])?(day|hour|year))$"
)
PER_LENGTH = re.compile(
    r"(?:/|(?<![a-z])(?:per|pro|je|par|por)[ _]|per(?=[kmf]))\s*(?P<count>10{1,3})?[ _]?"
    r"(?P<of>(?:lane|route|track|trench|pipe|unit|trip|veh(?:icle)?|pax|passenger|person|train|t|ton(?:ne)?|kg"
    r"|[kmg]wh?)[ _.·*/-]|[tpv](?=km))?"
    r"(?P<unit>km|kilomet(?:er|re)|m|met(?:er|re)|mi|mile|ft|foot|length)s?(?![a-z0-9])"
)
"""The part of a `lowered` title that makes it a rate."""


def lowered(title: str) -> str:
    return unicodedata.normalize("NFKC", title[:200]).casefold().strip()


def without_rate(title: str) -> str:
    return PER_LENGTH.sub(" ", lowered(title)).strip(" _")


def squeezed(title: str) -> str:
    """A title without its case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", title[:200]).casefold()))


def plain_title(title: str) -> str:
    """Also without its unit: `Length (km)` and `length_km` are both `length`."""
    title = lowered(title)
    if PER_LENGTH.search(title):  # `Build cost (per km)` is a rate, and no build cost.
        return squeezed(title)
    return squeezed(_UNIT_AT_END.sub("", _UNIT_IN_BRACKETS.sub("", title))) or squeezed(title)


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(squeezed, text.split()))


def _one_way(names: tuple[str, ...], way: str) -> tuple[str, ...]:
    return tuple(title for name in names for title in (name + way, way + name))


def _axes(ends: str, axis: str) -> tuple[str, ...]:
    return tuple(title for end in _names(ends) for a in _names(axis) for title in (end + a, a + end))


def _ends(text: str, *endings: str) -> tuple[str, ...]:
    return tuple(name + ending for name in _names(text) for ending in endings)


_NODE = ("nodeid", "node", "nodeno", "id", "", "stop", "stopid", "station", "city", "town", "name")
_ZONE = ("zoneid", "zone", "zoneno", "taz")

UNIT_COSTS = _names("unit_cost variable_cost var_cost routing_cost flow_cost transport_cost cost_per_unit")
TIMES = _names(
    "free_flow_time fftt fft vdf_fftt vdf_fftt1 ff_time travel_time journey_time run_time running_time "
    "drive_time driving_time transit_time trip_time time duration minutes 所要時間 fahrzeit"
)
SPEEDS = _names("speed free_speed free_flow_speed speed_kph max_speed speed_limit v0prt")
# Each may as well be a single link's name.
SCHEMES = _names("scheme scheme_id scheme_name package")
SURE_OPEN_COSTS = _names("open_cost opening_cost cost_to_open")
# To an engineer, a `unit cost` per metre is the cost of building.
RATED_UNIT_COSTS = UNIT_COSTS[1:] + TIMES
VAGUE_COSTS = _names("cost weight impedance 費用 コスト kosten coût")
# Unlike `volume` or `flow`, which a table of links may have too.
DEMAND_ONLY = _names("amount demand trips quantity 需要 需要量")
GENERIC_IDS = _names("id no nr number code key")

_LIMITS = _names(
    "capacity link_capacity cap capprt kapiv max_flow bandwidth lane_capacity capacity_per_lane "
    "容量 kapazität capacité capacidad"
)
_LANES = _names("lanes num_lanes number_of_lanes lane_count")

_STARTS, _FINISHES = "origin orig o start from pickup home", "destination dest d end to dropoff work"
_EASTWARD, _NORTHWARD = "lon lng long longitude x x_coord easting", "lat latitude y y_coord northing"

TITLES: dict[Role, tuple[str, ...]] = {
    "from": _ends("from source src start init tail begin", *_NODE)
    + _names("a a_node node_a node1 node_from f_node u i end1 起点 始点 von de desde"),
    "to": _ends("to target tgt end term head sink", *_NODE)
    + _names("b b_node node_b node2 node_to t_node v j end2 終点 nach à vers hasta"),
    "origin": _ends("origin orig o", *_ZONE, *_NODE)
    + _ends("from", *_ZONE)
    + _names("出発地 発地 quelle origine origen"),
    "destination": _ends("destination dest dst d", *_ZONE, *_NODE)
    + _ends("to", *_ZONE)
    + _names("目的地 到着地 着地 ziel destino"),
    "amount": _names(
        "amount demand trips volume flow quantity qty total passengers pax tons tonnes ton vol count "
        "od_flow 需要 需要量 交通量 menge nachfrage demande demanda"
    ),
    "link_id": _names("link_id edge_id arc_id link_no id link edge arc"),
    "build_cost": _names(
        "build_cost fixed_cost construction_cost building_cost design_cost investment_cost capital_cost "
        "fixed_charge setup_cost investment capex build fixed 建設費 建設費用 固定費 baukosten"
    ),
    "unit_cost": UNIT_COSTS + TIMES + VAGUE_COSTS + _one_way(TIMES + VAGUE_COSTS, "ab"),
    "reverse_unit_cost": _names("reverse_unit_cost unit_cost_reverse reverse_cost reverse_time"),
    "length": _names("length distance dist len link_length km miles 距離 長さ 延長 länge longueur distancia"),
    "directed": _names("directed one_way is_directed is_one_way"),
    "two_way": _names("two_way bidirectional undirected both_ways"),
    "direction": _names("direction dir"),
    "speed": (),
    "reverse_speed": (),
    "required": _names("required committed is_required is_committed must_build"),
    "open": _names("in_service active is_active enabled is_enabled is_open open"),
    "closed": _names("closed is_closed disabled out_of_service blocked"),
    "project": _names("project project_id project_name project_code") + SCHEMES,
    "unserved_cost": _names(
        "unserved_cost unserved_penalty penalty revenue_per_unit unit_revenue revenue lost_revenue"
    ),
    "unserved_total": _names("unserved_total total_revenue annual_revenue prize"),
    "origin_x": _axes(_STARTS, _EASTWARD),
    "origin_y": _axes(_STARTS, _NORTHWARD),
    "destination_x": _axes(_FINISHES, _EASTWARD),
    "destination_y": _axes(_FINISHES, _NORTHWARD),
    "centroid": _names("is_centroid centroid"),
    "load": _names("load demand heat_demand heat_load peak_load annual_demand consumption 需要 需要量"),
    "plant": _names("plant is_plant is_source is_depot"),
    "open_cost": SURE_OPEN_COSTS + _names("fixed_cost build_cost capex"),
    "connection_cost": (),
    "level": _names("layer z_level zlev"),
    "from_level": _names("f_zlev f_zlevel from_zlev from_zlevel f_elev from_level start_grade_separation"),
    "to_level": _names("t_zlev t_zlevel to_zlev to_zlevel t_elev to_level end_grade_separation"),
    "status": _names("status link_status"),
    "existing": _names("existing exists is_existing built 既設"),
    "geometry": _names("geometry wkt geom the_geom wkt_poly"),
    "node_id": _names("node_id node node_no node_number n vertex stop_id site_id osmid")
    + GENERIC_IDS
    + _names("node_name name label place city town station stop site ノード 地点 名前 名称 knoten"),
    "x": _names("x x_coord x_coordinate coord_x pos_x point_x easting x座標"),
    "y": _names("y y_coord y_coordinate coord_y pos_y point_y northing y座標"),
    "lon": _names("lon longitude lng long stop_lon 経度 längengrad longitud"),
    "lat": _names("lat latitude stop_lat 緯度 breitengrad latitud"),
    "through": _names("through thru pass_through"),
    "zone": _names("zone_id taz zone"),
    "capacity": _LIMITS + _one_way(_LIMITS, "ab"),
    "reverse_capacity": _names("reverse_capacity capacity_reverse"),
    "lanes": _LANES + _one_way(_LANES, "ab"),
    "reverse_lanes": (),
}
TRIP_ENDS: tuple[Role, ...] = ("origin_x", "origin_y", "destination_x", "destination_y")
SUPPLY: tuple[Role, ...] = (
    "load",
    "plant",
    "open_cost",
    "connection_cost",
    "unserved_cost",
    "unserved_total",
)
CAPACITIES: tuple[Role, ...] = ("capacity", "reverse_capacity", "lanes", "reverse_lanes")
LEVELS: tuple[Role, ...] = ("level", "from_level", "to_level")
ROLES: dict[Kind, tuple[Role, ...]] = {
    "nodes": (
        "node_id",
        "lon",
        "lat",
        "x",
        "y",
        "through",
        "zone",
        "centroid",
        "geometry",
        *SUPPLY,
        "capacity",
    ),
    "links": (
        *("from", "to", "link_id", "build_cost", "speed", "reverse_speed", "unit_cost", "reverse_unit_cost"),
        *("length", "directed", "two_way", "direction", "status", "existing", "required", "open", "closed"),
        *("project", "geometry", *LEVELS, *CAPACITIES),
    ),
    "demand": ("origin", "destination", "amount", *TRIP_ENDS, "unserved_cost", "unserved_total"),
}
TOTALS = _names("total totals grand_total sum row_total column_total 合計 総計 計 summe gesamt")

_TABLE_WORDS: dict[Kind, str] = {
    "demand": r"demands?|trips?|od|odm|matrix|commodit(y|ies)|需要|nachfrage",
    "links": r"links?|edges?|arcs?|roads?|candidates?|リンク|kanten",
    "nodes": r"nodes?|vertices|places|towns|cities|stops|stations|ノード|knoten",
}
_MEASURES = {
    "build_cost": r"capex|(build|construction|fixed) costs?",
    # Parts of a journey, which are neither demand nor a link's cost.
    "skim": r"[ix]?wait\w*|ovtt?|xfers?|transfers?|boards|boardings|headways?|w(acc|egr|aux)|logsums?|"
    r"[bv]toll|^tolls?$|^(ntr|owt|twt|act|egt|wkt)$|(walk|access|egress) ?time",
    "time": r"(travel|drive|journey|run)?times?|durations?|minutes|\w*ivtt?|^(tt|ttc|jrt)$",
    "length": r"dist(ances?)?|lengths?|km|miles|met(er|re)s|skims?",
    "cost": r"(gen)?costs?|fares?|impedance|^gc$",
    "capacity": r"capacit(y|ies)",
}
_KNOWN = frozenset(
    name for role, names in TITLES.items() if role not in CAPACITIES + LEVELS for name in names
)


def is_known_title(title: str) -> bool:
    return plain_title(title) in _KNOWN


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def kind_named(name: str) -> Kind | None:
    """What the name of a file or sheet says that it holds, its last word counting most."""
    for word in reversed(words_of(name)):
        for kind, pattern in _TABLE_WORDS.items():
            if re.fullmatch(pattern, word):
                return kind
    return None


def measure_named(name: str) -> str | None:
    """The title for what a matrix holds, if its name says that this is no demand."""
    words = words_of(name)
    named = (title for title, pattern in _MEASURES.items() if re.search(rf"\b({pattern})\b", " ".join(words)))
    return None if says_demand(name) else next(named, None)


def says_demand(name: str) -> bool:
    return not {"demand", "trips"}.isdisjoint(words_of(name))


def holds_plants(name: str) -> bool:
    return any(re.fullmatch(r"plants?|sources|depots?|suppl(y|iers?)|producers?", w) for w in words_of(name))


def opposite_titles(title: str) -> list[str]:
    """What the column for the other direction would be called, squeezed."""
    name = squeezed(title)
    swapped = squeezed(re.sub(r"^ab|(?<![a-z])ab(?![a-z])|ab$", "ba", title.casefold(), count=1))
    return [other for other in (swapped, f"reverse{name}", f"{name}reverse", f"r{name}") if other != name]
