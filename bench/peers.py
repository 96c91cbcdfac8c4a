"""Prints the seconds that a peer takes for one algorithm, not counting reading the graph.

Arguments: coreness, leiden, PLM or ParallelLeiden, a file of the edges' ends as 32-bit numbers, and a file
of their weights as doubles. Like densejob's side, it takes the best of three runs, or of fewer
after half a minute. The modularity of the result follows on the same line, if it has one.
"""

import array
import sys
import time
from collections.abc import Callable


Work = Callable[[], object]
Quality = Callable[[object], str]  # Words the quality of what the work returned.


def read(path: str, kind: str) -> array.array:
    with open(path, "rb") as file:
        return array.array(kind, file.read())


def from_igraph(algorithm: str, ends: array.array, weights: array.array) -> tuple[Work, Quality]:
    import igraph

    graph = igraph.Graph(edges=zip(ends[0::2], ends[1::2]))
    # igraph's own generator is faster than Python's, which it would otherwise call.
    igraph.set_random_number_generator(None)
    if algorithm == "coreness":
        return graph.coreness, lambda _: ""
    return (
        lambda: graph.community_leiden("modularity", weights=weights, n_iterations=2),
        lambda found: f"modularity {graph.modularity(found, weights):.3f}",
    )


def from_networkit(algorithm: str, ends: array.array, weights: array.array) -> tuple[Work, Quality]:
    import networkit

    networkit.setNumberOfThreads(2)
    graph = networkit.Graph(max(ends) + 1, weighted=True)
    for u, v, weight in zip(ends[0::2], ends[1::2], weights):
        graph.addEdge(u, v, weight)
    return (
        lambda: getattr(networkit.community, algorithm)(graph).run(),
        lambda found: f"modularity {networkit.community.Modularity().getQuality(found.getPartition(), graph):.3f}",
    )


def main(algorithm: str, ends_path: str, weights_path: str) -> None:
    ends, weights = read(ends_path, "I"), read(weights_path, "d")
    peer = from_igraph if algorithm in ("coreness", "leiden") else from_networkit
    work, quality = peer(algorithm, ends, weights)
    times: list[float] = []
    while len(times) < 3 and sum(times) < 30:
        start = time.perf_counter()
        found = work()
        times.append(time.perf_counter() - start)
    print(f"{min(times):.6f}", quality(found))


main(*sys.argv[1:])
