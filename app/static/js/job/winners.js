// Who gains and who loses: a table of zones, and while it is open, a disc for each on the map.

import { fill, h, switcher } from "../dom.js";
import { choosableRow, numberCell, sortedTable } from "../table.js";
import { count, figure, measured, yearlyNote } from "../words.js";
import { askedPanel } from "./asked-panel.js";

const ENDS = { origin: "From each zone", destination: "To each zone" };
const RIVALS = { parent: "Against its parent", nothing: "Against doing nothing" };

/** `onZones` gets the zones, each with its `node`, and none when the tab is left. */
export function winnersPanel(watched, { onZones, onNode }) {
  const { measures } = watched.terms;
  const body = h("div", { class: "stack" });
  const columns = {
    Zone: { value: ({ name }) => name.toLowerCase() },
    Demand: { value: ({ amount }) => amount, number: true, measure: measures.amount },
    Gain: { value: ({ gain }) => gain, number: true, measure: measures.routing_cost },
    Each: { value: (zone) => zone.gain_per_unit, number: true, measure: measures.unit_cost },
  };
  const rows = sortedTable("Who gains", columns, zoneRow, "Gain");
  let [by, against, zones, isShown] = [null, null, [], false];

  function zoneRow(zone) {
    const cells = [
      numberCell(zone.amount, zone.new_amount ? `${figure(zone.new_amount)} newly served` : null),
      numberCell(zone.gain, zone.gain ? yearlyNote(zone.yearly_gain, zone.gain, measures) : null),
      numberCell(zone.gain_per_unit),
    ];
    const note = zone.gain !== 0 && `from ${measured(zone.before)} to ${measured(zone.after)}`;
    return choosableRow(zone.name, cells, {
      key: zone.id,
      chosen: false,
      onChoose: () => onNode(zone.node),
      note,
    });
  }

  async function load() {
    const canCompare = Boolean(watched.best.changes);
    against ??= canCompare ? "parent" : "nothing";
    const query = { by, against: against === "parent" && watched.job.parent_id };
    const found = await watched.call("/winners", { query }).catch((error) => {
      // The parent may have been deleted since.
      if (error.status !== 404 || against !== "parent") throw error;
      against = "nothing";
      return watched.call("/winners", { query: { by } });
    });
    zones = found.zones.map((zone) => ({ ...zone, node: watched.network.nodeById.get(zone.id) }));
    rows.show(zones, "There is no demand.", 0);
    const choose = (set) => (value) => {
      set(value);
      panel.reload();
    };
    const controls = [
      canCompare &&
        switcher(
          "Against",
          RIVALS,
          against,
          choose((value) => {
            against = value;
          }),
        ),
      switcher(
        "Count",
        ENDS,
        found.by,
        choose((value) => {
          by = value;
        }),
      ),
    ];
    fill(body, h("p", {}, tally(found, against)), h("div", { class: "actions" }, controls), rows.element);
    if (isShown) onZones(zones);
  }

  const panel = askedPanel(watched, body, load);
  return {
    element: panel.element,
    open() {
      isShown = true;
      onZones(zones);
      panel.open();
    },
    close() {
      isShown = false;
      onZones([]);
      panel.close();
    },
  };
}

function tally({ zones, gaining, losing, unchanged, newly_served: served }, against) {
  const told = (many, one, several) => `${figure(many)} ${many === 1 ? one : several}`;
  const parts = [
    told(gaining, "gains", "gain"),
    told(losing, "loses", "lose"),
    served > 0 && `${told(served, "has", "have")} newly served demand`,
    unchanged > 0 && `${told(unchanged, "sees", "see")} no change`,
  ];
  return `${RIVALS[against]}, of ${count(zones.length, "zone")}: ${parts.filter(Boolean).join(", ")}.`;
}
