"""What there is to decide: each project, and each link outside one, by the user's own name for it."""

import re
from collections import Counter
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.network import Network
from solver.network.dtypes import Mask
from solver.network.instance import Instance

LONGEST_NAME = 200
# Titles of the columns that the readers keep in `metadata`, the likeliest first.
_NAMES = ("name", "名称", "名前", "nom", "nombre", "bezeichnung", "label", "title")
_NODE_NAMES = (*_NAMES, "nodename", "stopname", "stationname", "sitename", "placename", "station", "town")
_PROJECT_NAMES = ("projectname", "schemename", "packagename")
_LINK_NAMES = (
    *("linkname", *_NAMES, "schemename", "scheme", "routename", "linename", "streetname", "roadname"),
    *("street", "road", "description"),
)


class Option(NamedTuple):
    id: str
    kind: Literal["link", "project"]
    links: list[int]
    built: bool
    required: bool
    build_cost: float


def options_of(network: Network, design: Mask) -> list[Option]:
    """All but the existing and the forbidden: built before rejected, and then in the document's order."""
    links = network.links
    members: dict[tuple[Literal["link", "project"], str], list[int]] = {}
    open_ = np.flatnonzero(~links.existing & ~links.forbidden)
    for link, project in zip(open_.tolist(), links.project[open_].tolist(), strict=True):
        if project < 0:
            members["link", links.ids[link]] = [link]
        else:
            members.setdefault(("project", links.project_ids[project]), []).append(link)
    built, required, cost = design.tolist(), links.required.tolist(), links.build_cost.tolist()
    options = [
        Option(id_, kind, own, built[own[0]], required[own[0]], sum(cost[link] for link in own))
        for (kind, id_), own in members.items()
    ]
    return sorted(options, key=lambda option: not option.built)


class Names:
    """The user's own words for a network's parts, and the units of its figures."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self.units = instance.units
        self._links = [link.metadata for link in instance.links or ()]
        self._nodes, self._network = [node.metadata for node in instance.nodes or ()], network

    def of(self, option: Option) -> str:
        if option.kind == "link":
            return self.of_link(option.links[0])
        names = {_named(self._links[link], _PROJECT_NAMES) for link in option.links if self._links}
        return (names.pop() if len(names) == 1 else None) or option.id

    def of_link(self, link: int) -> str:
        """A name among its metadata; else its id, unless that is a mere number; else its ends."""
        name, id_ = (
            self._links and _named(self._links[link], _LINK_NAMES),
            self._network.links.ids[link],
        )
        if name or not id_.isdecimal():
            return name or id_
        return self.of_ends(link) + f" (link {id_})" * bool(self._has_a_twin[link])

    @cached_property
    def _has_a_twin(self) -> Mask:
        """Sizes of one pipe, for example, which their ends would not tell apart."""
        links = self._network.links
        pair = links.tail * len(self._network.node_ids) + links.head
        key = 4 * pair + 2 * np.isinf(links.unit_cost[:, 1]) + links.existing
        _, kind, counts = np.unique(key, return_inverse=True, return_counts=True)
        twinned: Mask = counts[kind] > 1
        return twinned

    def of_ends(self, link: int) -> str:
        links = self._network.links
        sign = "→" if np.isinf(links.unit_cost[link, 1]) else "–"
        return f"{self.of_node(int(links.tail[link]))} {sign} {self.of_node(int(links.head[link]))}"

    def of_node(self, node: int) -> str:
        name = self._nodes and _named(self._nodes[node], _NODE_NAMES)
        return name or self._network.node_ids[node]


def told_apart(choices: list[tuple[str, str, str]]) -> list[str]:
    """The name of each kind, id and name; with the id where several share it, as a street's pieces do."""
    uses = Counter(name for _, _, name in choices)
    return [name + f", {kind} {id_}" * (uses[name] > 1) for kind, id_, name in choices]


def _named(metadata: dict[str, Any] | None, titles: tuple[str, ...]) -> str | None:
    texts = {
        re.sub(r"[\W_]", "", key).casefold(): value.strip()
        for key, value in (metadata or {}).items()
        if isinstance(value, str)
    }
    return (
        next((texts[title][:LONGEST_NAME] for title in titles if texts.get(title)), None) if texts else None
    )
