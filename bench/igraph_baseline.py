"""Prints the seconds that igraph takes for one algorithm, not counting reading the graph.

Arguments: coreness or leiden, a file of edges, and a file of their weights as doubles.
Like densejob's side, it takes the best of three runs, or of fewer after half a minute.
"""

import array
import sys
import time

import igraph

algorithm, edges_path, weights_path = sys.argv[1:]
graph = igraph.Graph.Read_Edgelist(edges_path, directed=False)
with open(weights_path, "rb") as file:
    weights = array.array("d", file.read())

# igraph's own generator is faster than Python's, which it would otherwise call.
igraph.set_random_number_generator(None)
work = {
    "coreness": graph.coreness,
    "leiden": lambda: graph.community_leiden("modularity", weights=weights, n_iterations=2),
}[algorithm]

times = []
while len(times) < 3 and sum(times) < 30:
    start = time.perf_counter()
    work()
    times.append(time.perf_counter() - start)
print(f"{min(times):.6f}")
