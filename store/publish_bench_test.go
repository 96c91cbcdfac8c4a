package store

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

// BenchmarkPublish replaces a result in a graph of 200,000 nodes whose key has
// no index. Each time, every community changes one member.
func BenchmarkPublish(b *testing.B) {
	server := neotest.Start(b, neotest.Options{}) // the largest results exceed the shared server's memory limit
	for batch := range 10 {
		server.Exec(b, createNumbered, graphdb.Params{"first": 20000 * batch, "count": 20000})
	}
	db := server.DB(b)
	for _, shape := range []struct{ top, k int }{{10, 50}, {1000, 25}, {1, 10000}} {
		b.Run(fmt.Sprintf("top=%d,k=%d", shape.top, shape.k), func(b *testing.B) {
			shift := 0
			publish := func() {
				publishWith(b.Context(), b, db, claimOf(Scope{Job: b.Name()}), numbered(shape.top, shape.k, shift).as("Ring{rank}"))
				shift++
			}
			publish()
			publish()
			for b.Loop() {
				publish()
			}
		})
	}
}

// BenchmarkPartitions publishes a job of many small partitions, with an index on
// the partition's property. It reports the first run, and a later one with and
// without a catalog. Run it with -benchtime 1x.
func BenchmarkPartitions(b *testing.B) {
	for _, partitions := range []int{200, 200, 2000} { // the first only warms the server up
		server := neotest.Shared(b)
		for key := range strings.SplitSeq("abcdefgh", "") {
			server.Exec(b, `UNWIND range(0, $partitions - 1) AS tenant CREATE (:Account {key: $key, tenant: tenant})`,
				graphdb.Params{"partitions": partitions, "key": key})
		}
		server.Exec(b, `CREATE INDEX FOR (n:Account) ON (n.tenant)`)
		server.Exec(b, `CALL db.awaitIndexes()`)
		db := server.DB(b)
		for _, run := range []string{"first", "later", "uncatalogued"} {
			b.Run(fmt.Sprintf("partitions=%d/%s", partitions, run), func(b *testing.B) {
				for b.Loop() {
					catalog, err := ReadCatalog(b.Context(), db, rings.Job)
					require.NoError(b, err)
					if run == "uncatalogued" {
						catalog = nil
					}
					for tenant := range partitions {
						result, name := groups("abc", "de", "fgh"), strconv.Itoa(tenant)
						for _, community := range result.Communities {
							for i := range community.Members {
								community.Members[i].Node.Partition = graphdb.Partition{Property: "tenant", Name: name}
							}
						}
						publishWith(b.Context(), b, db, claimWith(catalog, part(name)), result)
					}
				}
				b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*partitions), "ms/partition")
			})
		}
	}
}
