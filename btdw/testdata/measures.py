"""Prints, as JSON, the usual measures by NetworkX and igraph for each of the graphs on standard input."""
import json
import math
import sys
from fractions import Fraction

import igraph
import networkx as nx


def measure(given):
    nodes, groups = given["Nodes"], given["Groups"]
    g = nx.DiGraph() if given["Directed"] else nx.Graph()
    g.add_nodes_from(nodes)
    for e in given["Edges"]:
        # NetworkX ties only equal lengths, so it gets exact ones. igraph allows for rounding.
        g.add_edge(e["From"], e["To"], weight=e["Weight"], inverse=1 / Fraction(e["Weight"]))
    ig = igraph.Graph(len(nodes), [(nodes.index(u), nodes.index(v)) for u, v in g.edges], directed=g.is_directed())
    weights = [w for _, _, w in g.edges(data="weight")]
    turned = g.reverse() if g.is_directed() else g

    def listed(by_node):
        return [float(by_node.get(node, -1)) for node in nodes]

    def by_igraph(values):
        return [-1 if math.isinf(v) else v for v in values]

    members = [{node for node, group in zip(nodes, groups) if group == name} for name in set(groups)]
    results = {
        "strength": listed(dict(g.out_degree(weight="weight") if g.is_directed() else g.degree(weight="weight"))),
        "strength, igraph": ig.strength(mode="out", weights=weights),
        "coreness": listed(nx.core_number(g)),
        "coreness, igraph": ig.coreness(),
        "clustering": listed(nx.clustering(g)),
        "modularity": [nx.community.modularity(g, members, resolution=r) for r in (1, 1.7)],
        "modularity, igraph": [ig.modularity([int(group) for group in groups], weights, r) for r in (1, 1.7)],
        "ego": listed({node: 1 for node in nx.ego_graph(g, nodes[0], 2)}),
    }
    if not g.is_directed():
        results["clustering, igraph"] = ig.transitivity_local_undirected(mode="zero")
    for key, lengths in ((None, None), ("weight", weights), ("inverse", [1 / w for w in weights])):
        for name, values in {
            "betweenness": listed(nx.betweenness_centrality(g, normalized=False, weight=key)),
            "betweenness, igraph": ig.betweenness(weights=lengths),
            "closeness": listed(nx.closeness_centrality(turned, distance=key)),
            "arriving closeness": listed(nx.closeness_centrality(g, distance=key)),
            "harmonic": listed(nx.harmonic_centrality(turned, distance=key)),
            "harmonic, igraph": ig.harmonic_centrality(mode="out", weights=lengths, normalized=False),
            "arriving harmonic": listed(nx.harmonic_centrality(g, distance=key)),
            "distances": listed(nx.shortest_path_length(g, nodes[0], weight=key)),
            "distances, igraph": by_igraph(ig.distances(0, weights=lengths)[0]),
            "arriving distances": listed(nx.shortest_path_length(g, target=nodes[0], weight=key)),
        }.items():
            results[f"{key or 'steps'} {name}"] = values
    return results


json.dump([measure(given) for given in json.load(sys.stdin)], sys.stdout)
