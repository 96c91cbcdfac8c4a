"""Prints, as JSON, the ranked groups of the igraph method that suits a kind of case best.

The argument is the kind. Standard input has one hyperedge a line: its weight, then its members.
igraph needs pairs, so each pair of a hyperedge of size s gets 1/(s-1) of its weight.
"""

import collections
import itertools
import json
import math
import random
import sys

import igraph

kind = sys.argv[1]
largest = 10 if kind == "rings" else math.inf
pairs: dict[tuple[int, int], float] = collections.defaultdict(float)
for line in sys.stdin:
    weight, *members = line.split()
    if len(members) <= largest:
        for u, v in itertools.combinations(map(int, members), 2):
            pairs[u, v] += float(weight) / (len(members) - 1)
scale = 1 if kind == "groups" else len(pairs) / sum(pairs.values())
weights = [scale * weight for weight in pairs.values()]

random.seed(1)
graph = igraph.Graph(edges=list(pairs))
if kind == "rings":
    partition = graph.community_label_propagation(weights=weights)
elif kind == "block":
    partition = graph.community_leiden("modularity", weights=weights, n_iterations=2)
else:
    partition = graph.community_leiden("CPM", weights=weights, resolution=0.3, n_iterations=2)

label = partition.membership
inside, leaving = [0.0] * len(partition), [0.0] * len(partition)
for (u, v), weight in zip(pairs, weights):
    if label[u] == label[v]:
        inside[label[u]] += weight
    else:
        leaving[label[u]] += weight
        leaving[label[v]] += weight
groups = list(partition)


def merit(group: int) -> float:
    held = inside[group]
    if kind == "groups":
        return held / (leaving[group] + 1)
    if kind == "accounts":
        return held / len(groups[group])
    if kind == "rings":
        return held
    expected = (2 * held + leaving[group]) ** 2 / (4 * len(weights))
    surprise = held * math.log(held / expected) - held + expected if held > expected else 0
    return surprise / math.sqrt(len(groups[group]))


eligible = [group for group, members in enumerate(groups) if len(members) >= 3]
print(json.dumps([groups[group] for group in sorted(eligible, key=merit, reverse=True)]))
