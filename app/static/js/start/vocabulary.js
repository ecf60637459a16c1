// The page's words for the settings of an import.

/** The settings under each heading. */
export const GROUPS = {
  "Budget and units": {
    budget: "Budget",
    unserved_cost: "Cost per unit unserved",
    currency: "Currency",
    build_cost_scale: "Build costs are in",
    cost_unit: "Unit costs are in",
    amount_unit: "Demand is counted in",
    period: "Demand is for",
    routing_value: "Value of time or distance",
    periods_per_year: "Such periods in a year",
    lifetime: "Lifetime (years)",
    discount_rate: "Discount rate (% a year)",
    build_weight: "Build weight",
  },
  Capacities: { capacities: "Link capacities", capacity_scale: "Scale of capacities" },
  "Costs and demand": {
    build_per_length: "Build cost per unit of length",
    unit_per_length: "Cost of carrying, per unit of length",
    speed: "Speed (km/h)",
    uniform_demand: "Demand for every pair",
    skip_unreachable: "Demand with no route",
  },
  "Lines, sites and zones": {
    snap: "Join sites within (m)",
    split: "Lines meet at",
    join_within: "Join line ends within (m)",
    crs: "Coordinate system",
    existing: "Existing layers",
    candidate: "Candidate layers",
    plant: "Plants",
    zones: "Routes through zones",
  },
  "Rows, numbers and text": {
    where: "Keep rows where",
    directions: "Link rows are",
    one_way: "One-way streets",
    coordinates: "Coordinates",
    decimal: "Decimal mark",
    encoding: "Text encoding",
  },
};

export const SETTINGS = Object.assign({}, ...Object.values(GROUPS));

/** The settings that are typed as text, each with an example. */
export const TEXTS = {
  currency: "£",
  cost_unit: "min",
  amount_unit: "trips",
  crs: "EPSG:27700",
  existing: "roads; rail",
  candidate: "schemes",
  plant: "North; South",
  where: "mode=car; year<=2030",
  encoding: "cp932",
};

/** These take several values, parted by semicolons. */
export const LISTS = ["existing", "candidate", "plant", "where"];

/** These are typed as percentages. */
export const PERCENTAGES = ["discount_rate"];

/** These take the label and the unit that a what-if has for them. */
export const WITH_UNITS = ["budget", "unserved_cost", "routing_value"];

/** By setting, the key of the instance's `units` that a title may have given already. */
export const UNIT_KEYS = {
  currency: "currency",
  build_cost_scale: "build_cost_scale",
  cost_unit: "unit_cost",
  amount_unit: "amount",
  period: "period",
};

export const NUMBER_HINTS = {
  budget: "None",
  unserved_cost: "Serve all",
  routing_value: "Money for one unit",
  periods_per_year: "As in 300 working days",
  lifetime: "As in 30",
  discount_rate: "As in 3.5",
  unit_per_length: "1; give 0 for pipes",
  build_weight: "From the above",
  capacity_scale: "1",
  snap: "Do not join",
  join_within: "Do not join",
};

export const CHOICES = {
  build_cost_scale: { 1: "Whole units", 1000: "Thousands", 1000000: "Millions", 1000000000: "Billions" },
  period: { hour: "An hour", day: "A day", week: "A week", month: "A month", year: "A year" },
  directions: { join: "Joined if opposite", "one-way": "Each one-way", "two-way": "Each two-way" },
  one_way: { cars: "As for cars", cycles: "As for cycles", none: "Do not hold" },
  coordinates: { lonlat: "Longitude, latitude", plane: "Plane x, y" },
  decimal: { point: "Point (1.5)", comma: "Comma (1,5)" },
  split: { ends: "Their ends only", vertices: "Shared vertices", crossings: "Crossings too" },
  zones: { open: "Allowed", closed: "Not allowed" },
  skip_unreachable: { "": "Refuse it", true: "Leave it out" },
  capacities: { "": "Ignore them", true: "Keep to them" },
};

/** What a column can hold, in each kind of table. */
export const ROLES = {
  nodes: {
    node_id: "Node id",
    x: "X",
    y: "Y",
    lon: "Longitude",
    lat: "Latitude",
    through: "Through",
    zone: "Zone",
    centroid: "Centroid",
    load: "Load",
    plant: "Plant",
    open_cost: "Cost to open",
    connection_cost: "Cost to connect",
  },
  links: {
    link_id: "Link id",
    from: "From",
    to: "To",
    build_cost: "Build cost",
    unit_cost: "Unit cost",
    reverse_unit_cost: "Reverse unit cost",
    length: "Length",
    speed: "Speed",
    reverse_speed: "Reverse speed",
    directed: "One-way",
    two_way: "Two-way",
    direction: "Direction",
    status: "Status",
    existing: "Existing",
    required: "Required",
    open: "Open",
    closed: "Closed",
    project: "Project",
    capacity: "Capacity",
    reverse_capacity: "Reverse capacity",
    lanes: "Lanes",
    reverse_lanes: "Reverse lanes",
    geometry: "Geometry",
    level: "Level",
    from_level: "Level at the start",
    to_level: "Level at the end",
  },
  demand: {
    origin: "Origin",
    destination: "Destination",
    amount: "Amount",
    origin_x: "Origin x",
    origin_y: "Origin y",
    destination_x: "Destination x",
    destination_y: "Destination y",
    unserved_cost: "Unserved cost per unit",
    unserved_total: "Unserved cost in all",
  },
};

export function labelOf(setting, role) {
  if (!role) return SETTINGS[setting];
  if (setting === "table") return `Table of ${role}`;
  return `${{ ...ROLES.nodes, ...ROLES.links, ...ROLES.demand }[role] ?? role} column`;
}
