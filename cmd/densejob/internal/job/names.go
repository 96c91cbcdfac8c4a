package job

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/planning"
)

// names holds display names by key. It is nil without --display-property.
type names map[string]string

func (n names) of(key string) string { return cmp.Or(n[key], key) }

// ofAll returns the names of some keys, or nil if the run has no display names.
func (n names) ofAll(keys []string) []string {
	if n == nil {
		return nil
	}
	all := slices.Clone(keys)
	for i, key := range keys {
		all[i] = n.of(key)
	}
	return all
}

// recording returns a function that names a node, and that adds the node's key to a list.
func (n names) recording(in input, named *[]string) func(hypergraph.Node) string {
	return func(v hypergraph.Node) string {
		key := in.Key(v)
		if !slices.Contains(*named, key) {
			*named = append(*named, key)
		}
		return n.of(key)
	}
}

// readNames reads the display names of all nodes that the output mentions.
func (s scope) readNames(ctx context.Context, in input, p past, found solution, lists planning.Lists, reasonings []finding.Reasoning) (names, error) {
	property := s.Settings.DisplayProperty
	if property == "" {
		return nil, nil //nolint:nilnil // Without names, nodes are called by their keys.
	}
	// A first wording with keys shows which nodes the reasons mention.
	names(nil).giveToSuspects(in, lists.Suspects, reasonings)
	names(nil).giveToCommunities(in, found, lists)
	var keys []string
	for _, f := range lists.Communities {
		keys = append(append(keys, f.Members...), f.Named...)
	}
	for _, suspect := range lists.Suspects {
		keys = append(append(keys, suspect.Key), suspect.Named...)
	}
	for _, match := range p.plan(found, lists).Matches {
		keys = append(keys, match.Left...)
	}
	start := time.Now()
	read, err := in.source.NamesOfKeys(ctx, s.db, property, keys)
	s.seconds.Load += secondsSince(start)
	hasName := func(key string) bool { return names(read).of(key) != key }
	if err == nil && property != s.Settings.NodeKey && len(keys) > 0 && !slices.ContainsFunc(keys, hasName) {
		s.log.Warn().Msgf("--display-property: no member has a %q other than its key, so the keys are shown", property)
	}
	return read, err
}

// giveToSuspects names the suspects, and words their reasons.
func (n names) giveToSuspects(in input, suspects []finding.Suspect, reasonings []finding.Reasoning) {
	for i := range suspects {
		suspect := &suspects[i]
		if n != nil {
			suspect.Name = n.of(suspect.Key)
		}
		if i < len(reasonings) {
			cases, _ := reasonings[i].Mentioned()
			suspect.Cases = in.keysOf(cases)
			suspect.Reasons = reasonings[i].Reasons(n.recording(in, &suspect.Named))
		}
	}
}

// giveToCommunities names the members of the communities, and words their captions and reasons.
func (n names) giveToCommunities(in input, found solution, lists planning.Lists) {
	for i := range lists.Communities {
		f := &lists.Communities[i]
		f.Names = n.ofAll(f.Members)
		f.Named = f.MostCentral().Members
		f.DisplayName = n.caption(f.Named)
		if f.Suspicion == nil {
			continue
		}
		var reasoning finding.Reasoning
		if v, exists := found.model.Riskiest(f.Nodes); exists {
			reasoning = finding.Reasoning{Explanation: found.model.Explain(v), Node: v}
		}
		f.Reasons = reasoning.GroupReasons(casesAmong(found, f.Nodes), n.recording(in, &f.Named))
	}
	for i, parent := range lists.Parents {
		lists.Parents[i].DisplayName = n.caption(parent.Named)
	}
}

func (n names) caption(keys []string) string {
	if n == nil {
		return strings.Join(keys, ", ")
	}
	return strings.Join(n.ofAll(keys), ", ")
}
