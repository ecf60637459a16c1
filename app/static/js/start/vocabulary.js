// The page's words for the settings of an import.

/** The settings under each heading. The first of all is always in view. */
export const GROUPS = {
  "Budget and units": {
    budget: "Budget",
    unserved_cost: "Cost per unit unserved",
    build_cost_scale: "Scale of build costs",
    routing_value: "Value of a unit of routing cost",
    periods_per_year: "Periods a year",
    lifetime: "Lifetime in years",
    discount_rate: "Discount rate",
    build_weight: "Build weight",
  },
  Capacities: { capacities: "Capacities", capacity_scale: "Scale of capacities" },
  "Lines, sites and zones": {
    snap: "Join sites within (m)",
    split: "Lines meet at",
    crs: "Coordinate system",
    existing: "Existing layers",
    candidate: "Candidate layers",
    plant: "Plants",
    zones: "Routes through zones",
    skip_unreachable: "Demand with no route",
  },
  "Columns, directions and other settings": {
    unit_per_length: "Unit cost per length",
    speed: "Speed (km/h)",
    uniform_demand: "Demand for every pair",
    where: "Keep rows where",
    directions: "Link rows are",
    coordinates: "Coordinates",
    decimal: "Decimal mark",
    encoding: "Text encoding",
  },
};

export const SETTINGS = Object.assign(
  { build_per_length: "Build cost per unit of length" },
  ...Object.values(GROUPS),
);

/** The settings that are typed as text, each with an example. */
export const TEXTS = {
  crs: "EPSG:27700",
  existing: "roads; rail",
  candidate: "schemes",
  plant: "North; South",
  where: "mode=car; year<=2030",
  encoding: "cp932",
};

/** These take several values, parted by semicolons. */
export const LISTS = ["existing", "candidate", "plant", "where"];

export const NUMBER_HINTS = {
  budget: "None",
  unserved_cost: "Serve all",
  build_cost_scale: "1000000 for millions",
  routing_value: "1",
  periods_per_year: "365 if daily",
  lifetime: "1",
  discount_rate: "0.035 for 3.5%",
  build_weight: "From the above",
  capacity_scale: "1",
  snap: "Do not join",
};

export const CHOICES = {
  directions: { join: "Joined if opposite", "one-way": "Each one-way", "two-way": "Each two-way" },
  coordinates: { lonlat: "Longitude, latitude", plane: "Plane x, y" },
  decimal: { point: "Point (1.5)", comma: "Comma (1,5)" },
  split: { ends: "Their ends only", vertices: "Shared vertices", crossings: "Crossings too" },
  zones: { open: "Allowed", closed: "Not allowed" },
  skip_unreachable: { true: "Leave it out" },
  capacities: { true: "Keep flows within them" },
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
    geometry: "Geometry",
    capacity: "Capacity",
    reverse_capacity: "Reverse capacity",
    lanes: "Lanes",
    reverse_lanes: "Reverse lanes",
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

export function mappingLabel(setting, role) {
  if (setting === "table") return `Table of ${role}`;
  return `${{ ...ROLES.nodes, ...ROLES.links, ...ROLES.demand }[role] ?? role} column`;
}

/** The service's advice names the import's form fields. Here it names their labels. */
export function inPageWords(text) {
  const label = (code, name) => (Object.hasOwn(SETTINGS, name) ? `“${SETTINGS[name]}”` : code);
  return text
    .replace(/ \(on offer: .*?\)(?=,|$)/, "")
    .replace(/`build_per_length`, (?=the cost of)/, "")
    .replaceAll("`cost_column`", "`column` unit_cost=")
    .replace(/`(column|table)` (\w+)=( ?NAME)?/g, (_, setting, role) => `“${mappingLabel(setting, role)}”`)
    .replace(/`(\w+)`/g, label)
    .replaceAll("give “", "set “");
}
