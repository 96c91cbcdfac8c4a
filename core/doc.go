// Package core finds the most valuable connected groups of at most k nodes in a
// hypergraph held in memory.
//
// The value f(S) of a node set is the sum of its nodes' weights and of its
// hyperedges' rewards; see [Objective]. Its density is f(S)/|S|. Costs are
// stated for n nodes, m hyperedges, p pins and rank r.
//
// [Solve] runs the algorithms of Chen, Hu, Wang and Ye, "Supermodular
// Maximization with Cardinality Constraints" (arXiv:2510.19191), improves their
// answer by local search, and proves an upper bound on the optimum.
//
// The package does no I/O and never modifies the index. The same index and
// options give the same communities, for any number of workers, unless a time
// limit cuts the work short.
package core
