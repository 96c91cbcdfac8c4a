"""Generates a case, or clusters one with igraph.

    KIND LINKS.csv TRUTH.csv WORD...   writes a generated case to the two files
    cluster                            reads one hyperedge a line, and prints each node's community as JSON
"""

import csv
import json
import random
import sys
from collections import Counter
from itertools import combinations

Case = tuple[list[tuple[int, int, float]], list[int]]  # The weighted edges, and each node's group.


def lfr(nodes: str, mixing: str, largest: str, seed: str) -> Case:
    import networkit

    networkit.setNumberOfThreads(1)
    networkit.setSeed(int(seed), False)
    benchmark = networkit.generators.LFRGenerator(int(nodes))
    benchmark.generatePowerlawDegreeSequence(20, 50, -2)
    benchmark.generatePowerlawCommunitySizeSequence(int(largest) // 5, int(largest), -1)
    benchmark.setMu(float(mixing))
    edges = list(benchmark.generate().iterEdgesWeights())
    return edges, benchmark.getPartition().getVector()


def neighbours(data: str, count: str) -> Case:
    import sklearn.datasets
    import sklearn.neighbors
    import sklearn.preprocessing

    table = getattr(sklearn.datasets, f"load_{data}")()
    points = sklearn.preprocessing.minmax_scale(table.data)
    nearest = sklearn.neighbors.kneighbors_graph(points, int(count), mode="distance")
    either = nearest.maximum(nearest.T).todok()
    return [(u, v, 1 / (1 + distance)) for (u, v), distance in either.items() if u < v], list(table.target)


def all_pairs(groups: str, size: str, seed: str) -> Case:
    random.seed(int(seed))
    group_of: list[int] = []
    for group in range(int(groups)):
        group_of += [group] * random.randint(1 + int(size) // 2, 3 * int(size) // 2)
    edges = []
    for u, v in combinations(range(len(group_of)), 2):
        similarity = random.gauss(0.8 if group_of[u] == group_of[v] else 0.2, 0.1)
        edges.append((u, v, sorted((0.01, similarity, 1.0))[1]))
    return edges, group_of


def matches(entities: str, seed: str) -> Case:
    random.seed(int(seed))
    group_of: list[int] = []
    edges = []
    for entity, size in enumerate(random.choices([2, 3, 4, 6], weights=[5, 3, 2, 1], k=int(entities))):
        records = range(len(group_of), len(group_of) + size)
        group_of += [entity] * size
        edges += [(u, v, random.uniform(0.82, 0.99)) for u, v in combinations(records, 2)]
    for _ in range(int(entities)):
        u, v = random.sample(range(len(group_of)), 2)
        if group_of[u] != group_of[v]:
            edges.append((u, v, random.uniform(0.5, 0.6)))
    return edges, group_of


def generate(kind: str, links_path: str, truth_path: str, *words: str) -> None:
    generators = {"lfr": lfr, "neighbours": neighbours, "all-pairs": all_pairs, "matches": matches}
    edges, group_of = generators[kind](*words)
    key = random.Random(1).sample(range(len(group_of)), len(group_of))  # The order of the keys must give nothing away.
    with open(links_path, "w", newline="") as file:
        csv.writer(file).writerows([("source", "target", "weight"), *((key[u], key[v], float(w)) for u, v, w in edges)])
    with open(truth_path, "w", newline="") as file:
        csv.writer(file).writerows([("group", "node"), *zip(group_of, key)])


def cluster() -> None:
    import igraph

    pairs: Counter[tuple[int, int]] = Counter()
    for weight, *members in map(str.split, sys.stdin):
        pairs.update(dict.fromkeys(combinations(map(int, members), 2), float(weight) / (len(members) - 1)))
    graph, weights = igraph.Graph(edges=list(pairs)), list(pairs.values())
    random.seed(1)
    leiden = graph.community_leiden("modularity", weights=weights, n_iterations=4)
    infomap = graph.community_infomap(weights, trials=2)
    print(json.dumps({"leiden": leiden.membership, "infomap": infomap.membership}))


if sys.argv[1] == "cluster":
    cluster()
else:
    generate(*sys.argv[1:])
