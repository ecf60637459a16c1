from collections import Counter

import pytest

from solver import InvalidInstance
from solver.analysis.routes import list_routes
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor, grid


def test_a_route_lists_its_nodes_and_links_in_travel_order():
    page = list_routes(parse_instance(corridor()), ["bc"])

    assert [(r.nodes, r.links, r.amount, r.unit_cost, r.cost) for r in page.routes] == [
        (["A", "B", "C"], ["ab", "bc"], 3, 10, 30),
        (["C", "B", "A"], ["bc", "ab"], 1, 12, 12),
    ]


def test_a_demand_with_its_own_costs_takes_its_own_route():
    document = corridor()
    document["demands"].append({"origin": "A", "destination": "C", "amount": 2, "unit_costs": {"ac": 99}})

    page = list_routes(parse_instance(document), ["bc", "ac"], origin="A", destination="C")

    assert [(route.amount, route.links) for route in page.routes] == [(3, ["ac"]), (2, ["ab", "bc"])]


def test_connect_all_adds_no_routes():
    assert list_routes(parse_instance(corridor(connect_all=True)), ["bc"]).total == 2


def test_pages_of_tied_routes_add_up_to_the_results_flows():
    instance, result = grid(5)
    design, flow = [link.id for link in result.links], Counter()

    for offset in range(0, 600, 37):
        for route in list_routes(instance, design, offset=offset, limit=37).routes:
            flow.update(route.links)

    assert flow == {link.id: link.flow + link.reverse_flow for link in result.links}


def test_the_link_filter_pages_through_exactly_the_routes_that_cross_it():
    instance, result = grid(11)  # Enough origins for several batches of shortest paths.
    design = [link.id for link in result.links]
    crossing = [route for route in list_routes(instance, design, limit=10**6).routes if "100" in route.links]

    pages = [
        list_routes(instance, design, link="100", offset=k, limit=150) for k in range(0, len(crossing), 150)
    ]

    assert len(pages) > 1
    assert {page.total for page in pages} == {len(crossing)}
    assert [route for page in pages for route in page.routes] == crossing


@pytest.mark.parametrize(("query", "total"), [({"link": "ac"}, 0), ({"offset": 9}, 2), ({"origin": "B"}, 0)])
def test_a_page_may_be_empty(query, total):
    page = list_routes(parse_instance(corridor()), ["bc"], **query)

    assert (page.routes, page.total) == ([], total)


@pytest.mark.parametrize("name", ["origin", "destination", "link"])
def test_a_filter_with_an_unknown_id_is_refused(name):
    with pytest.raises(InvalidInstance, match=f"/{name}: there is no .* 'Z'"):
        list_routes(parse_instance(corridor()), ["bc"], **{name: "Z"})


def test_a_route_says_how_much_it_serves_and_an_unserved_one_crosses_no_link():
    instance = parse_instance(corridor(costs={"build_per_length": 10, "unserved_cost": 11}))

    served, unserved = list_routes(instance, ["bc"]).routes

    assert (served.served_amount, served.cost, served.unserved_cost) == (3, 30, 0)
    assert (unserved.amount, unserved.served_amount, unserved.cost, unserved.unserved_cost) == (1, 0, 0, 11)
    assert (unserved.nodes, unserved.links) == ([], [])
    assert list_routes(instance, ["bc"], link="bc").routes == [served]
    assert [route.unserved_cost for route in list_routes(instance, []).routes] == [33, 11]
