package store

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/neotest"
)

// BenchmarkPublish replaces a result in a graph of 200,000 nodes whose key has
// no index. Each time, every community changes one member.
func BenchmarkPublish(b *testing.B) {
	server := neotest.Shared(b)
	for batch := range 10 {
		server.Exec(b, `UNWIND range($from, $from + 19999) AS i CREATE (:Account {key: toString(i)})`, graphdb.Params{"from": 20000 * batch})
	}
	db := server.DB(b)
	for _, shape := range []struct{ top, k int }{{10, 50}, {1000, 25}, {1, 10000}} {
		b.Run(fmt.Sprintf("top=%d,k=%d", shape.top, shape.k), func(b *testing.B) {
			shift := 0
			publish := func() {
				result := groups().as("Ring{rank}")
				result.Communities = make([]Community, shape.top)
				for i := range shape.top * shape.k {
					community := &result.Communities[i/shape.k]
					community.Members = append(community.Members, Member{Node: graphdb.NodeRef{Key: strconv.Itoa(i + shift)}})
				}
				shift++
				lease, err := Acquire(b.Context(), db, claimOf(Scope{Job: b.Name()}))
				require.NoError(b, err)
				_, err = lease.Publish(b.Context(), result)
				require.NoError(b, err)
				require.NoError(b, lease.Release())
			}
			publish()
			publish()
			for b.Loop() {
				publish()
			}
		})
	}
}
