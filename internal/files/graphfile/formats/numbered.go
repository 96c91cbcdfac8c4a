package formats

import (
	"fmt"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/fault"
)

// listNumberedNodes gives the sink the nodes 1 to count of a file that states their
// number. Each key starts with the prefix.
func listNumberedNodes(out Sink, prefix string, count uint64) error {
	if !out.WantsNodes() {
		return nil
	}
	if count > hypergraph.MaxNodes {
		return fault.New(fault.ErrTooLarge, fmt.Sprintf("the file declares %d nodes, and the limit is %d; correct the line with its size",
			count, hypergraph.MaxNodes))
	}
	key := []byte(prefix)
	for number := uint64(1); number <= count; number++ {
		key = strconv.AppendUint(key[:len(prefix)], number, 10)
		if err := out.Node(key); err != nil {
			return err
		}
	}
	return nil
}
