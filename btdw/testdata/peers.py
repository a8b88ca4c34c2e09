"""Prints, as JSON, what NetworkX, igraph and SciPy give for the graph on standard input."""
import json
import sys

import igraph
import networkx as nx
import scipy.stats

given = json.load(sys.stdin)
nodes, alpha, seed = given["Nodes"], given["Alpha"], given["Seed"]
edges = [(e["From"], e["To"], e["Weight"]) for e in given["Edges"]]
g = nx.DiGraph() if given["Directed"] else nx.Graph()
g.add_nodes_from(nodes)
g.add_weighted_edges_from(edges)
ig = igraph.Graph.from_networkx(g)


def listed(by_node):
    return [float(by_node[node]) for node in nodes]


katz = listed(nx.katz_centrality_numpy(g, alpha, normalized=False))
results = {
    "plain Katz": katz,
    "Katz": listed(nx.katz_centrality_numpy(g, alpha)),
    "iterated Katz": listed(nx.katz_centrality(g, alpha, tol=1e-14)),
    "weighted Katz": listed(nx.katz_centrality_numpy(g, alpha, weight="weight")),
    "seeded Katz": listed(nx.katz_centrality(g, alpha, beta=dict(zip(nodes, seed)), normalized=False, tol=1e-14)),
    "Katz past the radius": listed(nx.katz_centrality_numpy(g, 1.1)),
    "eigenvector": listed(nx.eigenvector_centrality_numpy(g)),
    "igraph's eigenvector": ig.eigenvector_centrality(),
    "in-degree": ig.indegree(),
    "correlations": [scipy.stats.kendalltau(katz, seed)[0], scipy.stats.spearmanr(katz, seed)[0]],
}
if not given["Directed"]:
    results["subgraph"] = listed(nx.subgraph_centrality(g))
    results["communicability"] = listed(nx.communicability_exp(g)[nodes[0]])
json.dump(results, sys.stdout)
