package job

import (
	"cmp"
	"context"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

// name reads the display names of all that the output mentions, and words the reasons with them.
func (r *scopeRun) name(ctx context.Context, db *graphdb.DB) (err error) {
	if r.Settings.DisplayProperty != "" {
		var keys []string
		r.giveReasons(func(v hypergraph.Node) string { // a first wording shows which nodes they name
			keys = append(keys, r.graph.Key(v))
			return ""
		})
		for _, f := range r.communities {
			keys = append(append(keys, f.Members...), f.Left...)
		}
		for _, s := range r.suspects {
			keys = append(keys, s.Key)
		}
		if r.names, err = r.source.NamesOfKeys(ctx, db, r.Settings.DisplayProperty, keys); err != nil {
			return err
		}
		r.applyNames()
		r.warnOfMissingNames()
	}
	r.giveReasons(func(v hypergraph.Node) string { return r.nameOf(r.graph.Key(v)) })
	return nil
}

func (r *scopeRun) nameOf(key string) string { return cmp.Or(r.names[key], key) }

func (r *scopeRun) applyNames() {
	if r.names == nil {
		return
	}
	named := func(keys []string) []string {
		names := slices.Clone(keys)
		for i, key := range keys {
			names[i] = r.nameOf(key)
		}
		return names
	}
	for i, f := range r.communities {
		r.communities[i].Names, f.JoinedNames, f.LeftNames = named(f.Members), named(f.Joined), named(f.Left)
	}
	for i, s := range r.suspects {
		r.suspects[i].Name = r.nameOf(s.Key)
	}
}
