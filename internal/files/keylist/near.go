package keylist

import (
	"bytes"

	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// A nearMiss is a listed key that no node has, and a node's key that is nearly the same.
type nearMiss struct {
	listed, held string
	// sameSpelling says that the two differ only as letter cases and Unicode forms do.
	// Otherwise they differ in a prefix, which unrelated keys may do too.
	sameSpelling bool
}

// search looks for a better near miss among the keys of g, in one pass.
func (n *nearMiss) search(g Graph, missing []string) {
	if n.sameSpelling || len(missing) == 0 {
		return
	}
	byPlain, byStem := map[string]string{}, map[string]string{}
	for _, key := range missing {
		plain := ingest.AppendPlain(nil, []byte(key))
		byPlain[string(plain)] = key
		byStem[string(withoutPrefix(plain))] = key
	}
	var plain []byte
	for v := range hypergraph.Node(g.Nodes()) { //nolint:gosec // an index numbers its nodes in 32 bits
		held := g.Key(v)
		plain = ingest.AppendPlain(plain[:0], []byte(held))
		if listed, found := byPlain[string(plain)]; found {
			*n = nearMiss{listed, held, true}
			return
		}
		if listed, found := byStem[string(withoutPrefix(plain))]; found && n.listed == "" {
			*n = nearMiss{listed, held, false}
		}
	}
}

// withoutPrefix drops a label or a path, and then all that comes before the first digit from 1 to 9.
func withoutPrefix(key []byte) []byte {
	key = key[bytes.LastIndexAny(key, ":/")+1:]
	return key[max(0, bytes.IndexAny(key, "123456789")):]
}
