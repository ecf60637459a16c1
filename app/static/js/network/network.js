// An instance document with its shorthands spelled out: every node and link, with ids as text.

import { place } from "./place.js";

const EARTH_RADIUS_KM = 6371.0088;
const NAME_KEY =
  /^((link|scheme|route|line|street|road)?name|名称|名前|nom|nombre|bezeichnung|label|title|scheme|street|road|description)$/i;
const DENSE = { links: 400, perNode: 6 };

/** `measures` give its figures their units, where a job has told them. */
export async function readNetwork(instance, signal, measures = null) {
  const geographic = (instance.nodes ?? []).some((node) => node.lon != null);
  const nodes = listedNodes(instance).map((node, index) => {
    const given = { x: node.lon ?? node.x ?? NaN, y: node.lat ?? node.y ?? NaN };
    return { id: String(node.id), index, given, x: given.x, y: given.y };
  });
  const nodeById = new Map(nodes.map((node) => [node.id, node]));
  const listed = listedLinks(instance, nodes).map((link, index) =>
    readLink(link, index, nodeById, instance.costs, geographic),
  );
  const projects = joinProjects(listed);
  const links = listed.filter((link) => link.tail && link.head && link.tail !== link.head);
  const network = {
    nodes,
    links,
    projects,
    geographic,
    measures,
    nodeById,
    linkById: new Map(links.map((link) => [link.id, link])),
    sketch: sketchOf(nodes, links),
    hasRequired: links.some((link) => link.status === "required"),
    hasCapacities: links.some((link) => link.capacity !== null),
  };
  return Object.assign(network, await place(network, instance.crs, signal));
}

function listedNodes(instance) {
  if (instance.nodes) return instance.nodes;
  const ends = (instance.links ?? []).flatMap((link) => [String(link.from), String(link.to)]);
  return Array.from(new Set(ends), (id) => ({ id }));
}

function listedLinks(instance, nodes) {
  return instance.links ?? nodes.flatMap((a, k) => nodes.slice(k + 1).map((b) => ({ from: a.id, to: b.id })));
}

function readLink(link, index, nodeById, costs, geographic) {
  const tail = nodeById.get(String(link.from));
  const head = nodeById.get(String(link.to));
  const length = link.length ?? (tail && head ? distance(tail, head, geographic) : NaN);
  const atRate = (rate) => (rate === 0 ? 0 : (rate ?? NaN) * length);
  return {
    id: String(link.id ?? index + 1),
    name: nameOf(link),
    tail,
    head,
    length,
    directed: link.directed ?? false,
    status: link.status ?? "candidate",
    project: link.status === "existing" || link.project == null ? null : String(link.project),
    buildCost: link.status === "existing" ? 0 : (link.build_cost ?? atRate(costs?.build_per_length)),
    unitCost: link.unit_cost ?? atRate(costs?.unit_per_length ?? 1),
    reverseUnitCost: link.reverse_unit_cost ?? null,
    capacity: link.capacity ?? null,
    shape: link.geometry?.map(([x, y]) => ({ x, y })) ?? null,
  };
}

/** What the user calls a link: a name among its metadata, or an id that is no mere number. */
function nameOf({ id, metadata }) {
  const named = Object.entries(metadata ?? {}).find(
    ([key, text]) => NAME_KEY.test(key.replace(/[\s_-]/g, "")) && typeof text === "string" && text.trim(),
  );
  return named?.[1] ?? (/\D/.test(id ?? "") ? String(id) : null);
}

/** Give a project's links the list of them all, and the status that forces or stops them. Returns the lists by id. */
function joinProjects(links) {
  const members = links.filter((link) => link.project !== null);
  const projects = Map.groupBy(members, (link) => link.project);
  for (const together of projects.values()) {
    const status = together.find((link) => link.status !== "candidate")?.status ?? "candidate";
    for (const link of together) Object.assign(link, { together, status });
  }
  return projects;
}

/** Between two nodes, by the instance's own coordinates. */
export function distance({ given: a }, { given: b }, geographic) {
  if (!geographic) return Math.hypot(a.x - b.x, a.y - b.y);
  const radians = Math.PI / 180;
  const haversine = (degrees) => Math.sin((degrees * radians) / 2) ** 2;
  const sum = haversine(b.y - a.y) + Math.cos(a.y * radians) * Math.cos(b.y * radians) * haversine(b.x - a.x);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(sum, 1)));
}

/** The links worth drawing. All the pairs of a dense network are a grey blur, so keep each node's shortest. */
function sketchOf(nodes, links) {
  if (links.length <= Math.max(DENSE.links, DENSE.perNode * nodes.length)) return links;
  const size = (link) => link.length || link.buildCost || 0;
  const shortest = nodes.map(() => []);
  for (const link of links) {
    for (const kept of [shortest[link.tail.index], shortest[link.head.index]]) {
      if (kept.length === DENSE.perNode && size(link) >= size(kept.at(-1))) continue;
      kept.push(link);
      kept.sort((a, b) => size(a) - size(b)).splice(DENSE.perNode);
    }
  }
  return [...new Set([...shortest.flat(), ...links.filter((link) => link.status !== "candidate")])];
}

/** A project may hold a link from a node to itself, which the network leaves out. */
export function linksWithIds(network, ids = []) {
  return ids.map((id) => network.linkById.get(id)).filter(Boolean);
}

/** A result's rows, by link. */
export function designOf(network, result) {
  const design = new Map(result.links.map((row) => [network.linkById.get(row.id), row]));
  design.delete(undefined);
  return design;
}

/** The links of a choice, as an appraisal or a frontier names it. */
export function linksOfChoice(network, { id, kind }) {
  const ids = kind === "project" ? network.projects.get(id)?.map((link) => link.id) : [id];
  return linksWithIds(network, ids);
}

/** The points that a link is drawn through. */
export function course(link) {
  return link.shape ?? [link.tail, link.head];
}
