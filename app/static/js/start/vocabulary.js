// The page's words for the settings of an import.

export const SETTINGS = {
  build_per_length: "Build cost per unit of length",
  unit_per_length: "Unit cost per length",
  uniform_demand: "Demand for every pair",
  directions: "Link rows are",
  coordinates: "Coordinates",
  decimal: "Decimal mark",
  encoding: "Text encoding",
};

export const CHOICES = {
  directions: { join: "Joined if opposite", "one-way": "Each one-way", "two-way": "Each two-way" },
  coordinates: { lonlat: "Longitude, latitude", plane: "Plane x, y" },
  decimal: { point: "Point (1.5)", comma: "Comma (1,5)" },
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
  },
  links: {
    link_id: "Link id",
    from: "From",
    to: "To",
    build_cost: "Build cost",
    unit_cost: "Unit cost",
    reverse_unit_cost: "Reverse unit cost",
    length: "Length",
    directed: "One-way",
    two_way: "Two-way",
    status: "Status",
    existing: "Existing",
    geometry: "Geometry",
  },
  demand: { origin: "Origin", destination: "Destination", amount: "Amount" },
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
