package job

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/report"
	"densejob/hypergraph"
	"densejob/internal/graphfile"
	"densejob/loader"
)

// knownKeys is the list of --known-file, and which of its keys some scope has held.
type knownKeys struct {
	keys  []string
	found map[string]bool
}

func readKnownKeys(ctx context.Context, path string) (*knownKeys, error) {
	list := &knownKeys{found: map[string]bool{}}
	if path == "" {
		return list, nil
	}
	var err error
	if list.keys, err = graphfile.ReadKeys(ctx, path); err != nil {
		return nil, fmt.Errorf("--known-file: %w", err)
	}
	return list, nil
}

func (k *knownKeys) in(g *loader.Graph) (nodes []hypergraph.Node) {
	for _, key := range k.keys {
		if v, found := g.Find(key); found {
			nodes, k.found[key] = append(nodes, v), true
		}
	}
	return nodes
}

var headerWord = regexp.MustCompile(`(?i)^[\pL_. ]*(id|key|name|iban|account|user|client|customer|node|member|case|fraud|known)s?$|^x$`)

// missing returns the keys that no scope has held. The first is no key if it looks like a
// header: it is a word such as account_id, or has no digit while the next has one.
func (k *knownKeys) missing() []string {
	keys, hasDigit := k.keys, func(key string) bool { return strings.ContainsAny(key, "0123456789") }
	if len(keys) > 0 && (headerWord.MatchString(keys[0]) || len(keys) > 1 && !hasDigit(keys[0]) && hasDigit(keys[1])) {
		keys = keys[1:]
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return k.found[key] }))))
}

// countMissingCases only warns, because a closed account leaves the data and stays on the list.
func (j *Job) countMissingCases(run *report.Run) {
	if run.Known == nil || j.Settings.Shard.Count > 1 { // another shard may hold them
		return
	}
	missing, example := j.knownKeys.missing(), "they have no link that the settings select"
	if run.Known.Missing += len(missing); len(missing) > 0 {
		example = fmt.Sprintf("one is %.60q, and %s", missing[0], j.keyAdvice())
	}
	if run.Known.Missing > 0 {
		j.Console.Log.Warn().Msgf("%d of %d known cases are not in the input; %s", run.Known.Missing, run.Known.Missing+run.Known.Cases, example)
	}
}
