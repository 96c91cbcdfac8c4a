// Package nights holds the benchmarks that run the job night after night on a throwaway
// Neo4j: how often its news is false, what dismissed groups cost, and how long ids last.
//
//	go test ./bench/nights -run xxx -bench . -benchtime 1x -timeout 1h -graphs FILE,...
package nights
