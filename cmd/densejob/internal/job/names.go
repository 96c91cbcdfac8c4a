package job

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"densejob/config"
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
	if s.Settings.DisplayProperty == "" {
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
	read, err := s.namesOf(ctx, in, keys)
	s.seconds.Load += secondsSince(start)
	hasName := func(key string) bool { return read.of(key) != key }
	if property := s.Settings.DisplayProperty; err == nil && property != s.Settings.NodeKey && len(keys) > 0 && !slices.ContainsFunc(keys, hasName) {
		s.log.Warn().Msgf("--display-property: no member has a %q other than its key, so the keys are shown", property)
	}
	return read, err
}

// displayProperties returns the property that names the nodes of each label. Under "" is that of all other nodes.
func displayProperties(s *config.Settings) map[string]string {
	properties := map[string]string{}
	for _, given := range s.DisplayProperties {
		label, property, _ := strings.Cut(given, ":")
		if property == "" || !slices.Contains(s.NodeLabels, label) {
			label, property = "", given
		}
		if len(s.NodeLabels) == 1 { // Keys then do not begin with their label.
			label = ""
		}
		properties[label] = property
	}
	return properties
}

// namesOf reads the display names of some nodes.
func (s scope) namesOf(ctx context.Context, in input, keys []string) (names, error) {
	properties := displayProperties(s.Settings)
	if len(properties) == 0 {
		return nil, nil //nolint:nilnil // Without names, nodes are called by their keys.
	}
	keysByProperty := map[string][]string{}
	for _, key := range keys {
		label, _, _ := strings.Cut(key, ":")
		if property := cmp.Or(properties[label], properties[""]); property != "" {
			keysByProperty[property] = append(keysByProperty[property], key)
		}
	}
	all := names{}
	for property, keys := range keysByProperty {
		read, err := in.source.NamesOfKeys(ctx, s.db, property, keys)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, read)
	}
	return all, nil
}

// giveToSuspects names the suspects, and words their reasons.
func (n names) giveToSuspects(in input, suspects []finding.Suspect, reasonings []finding.Reasoning) {
	for i := range suspects {
		suspect := &suspects[i]
		if n != nil {
			suspect.Name = n.of(suspect.Key)
		}
		if i < len(reasonings) {
			n.giveReasons(in, suspect, reasonings[i])
		}
	}
}

func (n names) giveReasons(in input, suspect *finding.Suspect, reasoning finding.Reasoning) {
	name := n.recording(in, &suspect.Named)
	cases, _ := reasoning.Mentioned()
	suspect.Cases = in.keysOf(cases)
	suspect.Reasons = reasoning.Reasons(name)
	suspect.Shared = reasoning.Shared
	suspect.Paths = make([][]string, len(cases))
	for i := range cases {
		for _, v := range reasoning.Paths[i] {
			suspect.Paths[i] = append(suspect.Paths[i], name(v))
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
