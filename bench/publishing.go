package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"densejob/internal/graphdb"
)

// groupSize is the size of the communities that the rows on publishing write.
const groupSize = 20

var publishingFlags = variant{
	"--all", "--node-label=Member", "--node-key=id", "--relationship=KNOWS", "--label=Placed", "--write-property=group",
}

// publishing times the write of a community for every node, on a server with little memory.
func (b *bench) publishing(ctx context.Context) (err error) {
	members := b.size / 10
	s, err := b.startSmallServer(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.stopServer()) }()
	if err := s.createGroups(ctx, members); err != nil {
		return err
	}
	work := fmt.Sprintf("Write %s members in %s communities", short(members), short(members/groupSize))

	// This first run also warms the server up for both sides of the comparison.
	if err := b.publishBesideAnApplication(ctx, s, members, work); err != nil {
		return err
	}
	start := time.Now()
	if _, err := output(ctx, s.clientEnv(), b.binary, "clean"); err != nil {
		return err
	}
	progress("clean: %s", seconds(time.Since(start)))
	plain, err := s.writePlainly(ctx, members)
	if err != nil {
		return err
	}
	first, err := b.densejob(ctx, s.clientEnv(), nil, publishingFlags)
	if err != nil {
		return err
	}
	b.add(timeRow(work+", first night", duration(first.Seconds.Write), "plain batched `UNWIND`", plain))
	if err := s.moveMembers(ctx, members); err != nil {
		return err
	}
	later, err := b.densejob(ctx, s.clientEnv(), nil, publishingFlags)
	if err != nil {
		return err
	}
	b.add(timeRow(work+", after 1% moved", duration(later.Seconds.Write), "the first night", duration(first.Seconds.Write)))
	return nil
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

func (b *bench) startSmallServer(ctx context.Context) (*server, error) {
	s := &server{
		config: graphdb.Config{URI: "bolt://127.0.0.1:" + b.port, Username: "neo4j", Password: password},
		env: []string{
			"LOCAL_NEO4J_RUNTIME=maven", "LOCAL_NEO4J_PORT=" + b.port, "LOCAL_NEO4J_PASSWORD=" + password, "LOCAL_NEO4J_HEAP=1g",
			"LOCAL_NEO4J_OWNER=" + strconv.Itoa(os.Getpid()), "LOCAL_NEO4J_DIR=" + filepath.Join(filepath.Dir(b.binary), "small-server"),
			"LOCAL_NEO4J_SETTINGS=server.memory.pagecache.size=2g\ndb.memory.transaction.max=64m",
		},
	}
	if err := s.script(ctx, "", "start"); err != nil {
		return nil, err
	}
	var err error
	s.db, err = graphdb.Open(ctx, s.config)
	if err == nil {
		b.running = s
	}
	return s, err
}

// inBatches runs a query, in a transaction of its own, for each range of the numbers from $first to $last.
func (s *server) inBatches(ctx context.Context, count int, query string) error {
	const batch = 10_000
	for first := 0; first < count; first += batch {
		params := graphdb.Params{"first": first, "last": min(first+batch, count) - 1, "size": groupSize, "count": count}
		if err := s.db.Write(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, params) }); err != nil {
			return err
		}
	}
	return nil
}

// createGroups makes groups in which each member knows the first three.
func (s *server) createGroups(ctx context.Context, members int) error {
	if err := s.exec(ctx, "CREATE CONSTRAINT FOR (n:Member) REQUIRE n.id IS UNIQUE"); err != nil {
		return err
	}
	return s.inBatches(ctx, members, `UNWIND range($first, $last) AS id CREATE (n:Member {id: id})
		WITH id / $size AS group, collect(n) AS nodes UNWIND nodes[..3] AS a UNWIND nodes AS b WITH a, b WHERE a.id < b.id CREATE (a)-[:KNOWS]->(b)`)
}

// moveMembers gives one member in a hundred the acquaintances of a far-off group in place of its own.
func (s *server) moveMembers(ctx context.Context, members int) error {
	return s.inBatches(ctx, members, `UNWIND range($first + 10, $last, 100) AS id MATCH (n:Member {id: id})-[r:KNOWS]-() DELETE r
		WITH DISTINCT n UNWIND range(0, 2) AS i MATCH (a:Member {id: (n.id - 10 + $count / 2 + $size) % $count + i}) CREATE (a)-[:KNOWS]->(n)`)
}

// writePlainly times statements that create the communities, memberships, labels and
// properties as a script would, and then removes them again.
func (s *server) writePlainly(ctx context.Context, members int) (time.Duration, error) {
	const groupsInABatch = 500
	start := time.Now()
	for first := 0; first < members/groupSize; first += groupsInABatch {
		var groups []graphdb.Params
		for group := first; group < min(first+groupsInABatch, members/groupSize); group++ {
			ids, keys := make([]int, groupSize), make([]string, groupSize)
			for i := range ids {
				ids[i] = group*groupSize + i
				keys[i] = strconv.Itoa(ids[i])
			}
			groups = append(groups, graphdb.Params{"members": ids, "properties": graphdb.Params{
				"id": fmt.Sprintf("%016x", group), "job": "plain", "rank": group + 1, "size": groupSize, "memberKeys": keys,
			}})
		}
		err := s.db.Write(ctx, func(tx *graphdb.Tx) error {
			return tx.Exec(`UNWIND $groups AS g CREATE (c:PlainCommunity) SET c = g.properties WITH c, g UNWIND g.members AS id
				MATCH (n:Member {id: id}) CREATE (n)-[:IN_PLAIN {memberLabel: 'Placed', ownsLabel: true}]->(c) SET n:Placed, n.group = g.properties.id`,
				graphdb.Params{"groups": groups})
		})
		if err != nil {
			return 0, err
		}
	}
	took := time.Since(start)
	return took, s.inBatches(ctx, members, `UNWIND range($first, $last) AS id MATCH (n:Member {id: id})-[:IN_PLAIN]->(c)
		REMOVE n:Placed, n.group WITH DISTINCT c DETACH DELETE c`)
}

// publishBesideAnApplication measures how long a client waits that keeps updating two members at a time.
func (b *bench) publishBesideAnApplication(ctx context.Context, s *server, members int, work string) error {
	deadlocks := 0
	config := s.config
	config.OnRetry = func(err error, _ time.Duration) {
		if strings.Contains(err.Error(), "Deadlock") {
			deadlocks++
		}
	}
	db, err := graphdb.Open(ctx, config)
	if err != nil {
		return err
	}
	defer db.Close()
	done := make(chan error, 1)
	go func() {
		_, err := b.densejob(ctx, s.clientEnv(), nil, publishingFlags)
		done <- err
	}()
	var longest time.Duration
	for writes := 0; ; writes++ {
		select {
		case err := <-done:
			title := fmt.Sprintf("%s: the longest of an application's %d writes, which met %d deadlocks", work, writes, deadlocks)
			b.add(timeRow(title, longest, "the limit", 2*time.Second))
			return err
		case <-time.After(10 * time.Millisecond):
		}
		start := time.Now()
		params := graphdb.Params{"ids": []int{rand.IntN(members), rand.IntN(members)}} //nolint:gosec // Any two members will do.
		err := db.Write(ctx, func(tx *graphdb.Tx) error {
			return tx.Exec(`UNWIND $ids AS id MATCH (n:Member {id: id}) SET n.balance = coalesce(n.balance, 0) + 1`, params)
		})
		if err != nil {
			return errors.Join(err, <-done)
		}
		longest = max(longest, time.Since(start))
	}
}
