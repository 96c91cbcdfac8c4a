package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/graphdb"
)

// A linkPattern is the relationships of some types between nodes of some labels, in
// either direction. An empty list stands for any.
type linkPattern struct{ from, types, to []string }

// exists first asks the server's counts, which rule most absent patterns out without a scan.
func (p linkPattern) exists(s *session) (bool, error) {
	c := counter{session: s}
	_, forward := c.between(p.from, p.types, p.to)
	_, backward := c.between(p.to, p.types, p.from)
	if c.err != nil || forward+backward == 0 {
		return false, c.err
	}
	found, err := s.count(fmt.Sprintf("MATCH (a%s)-[%s]-(%s) WITH a LIMIT 1", graphdb.AnyOf(p.from...), graphdb.AnyOf(p.types...), graphdb.AnyOf(p.to...)))
	return found > 0, err
}

// warnOfIdleNames warns of each type or label, among several, that adds nothing to
// the input. The rest still give a result, so nothing else would show the loss.
func (sel *Selection) warnOfIdleNames(ctx context.Context) error {
	if sel.Query != "" {
		return nil
	}
	whole := linkPattern{sel.nodeLabels(), sel.relationshipTypes(), sel.hyperedgeLabels()}
	model := "no such link joins two members, or a member and a " + strings.Join(whole.to, " or ") + " node"
	ends := whole.to
	if k, hasNodes := sel.kind.(*hyperedgeNodes); !hasNodes || k.direct != nil {
		ends = slices.Concat(ends, whole.from)
	}
	if whole.to == nil {
		whole.to, model = whole.from, "no such link joins two members; a node at its other end counts as a --node-label or a --hyperedge-label"
	}
	return sel.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		check := func(flag string, names []string, only func(name []string) linkPattern, why string) error {
			for i, name := range names {
				if len(names) == 1 || sel.warnedOf(name) {
					continue
				}
				if found, err := only(names[i : i+1]).exists(s); err != nil {
					return err
				} else if !found {
					sel.warn(fmt.Sprintf("--%s %q selects nothing here: %s", flag, name, why))
				}
			}
			return nil
		}
		const unlinked = "none of the selected links touches such a node; check --relationship, or drop the label"
		if err := check("relationship", whole.types, func(name []string) linkPattern { return linkPattern{whole.from, name, ends} }, model); err != nil {
			return err
		}
		if err := check("node-label", whole.from, func(name []string) linkPattern { return linkPattern{name, whole.types, whole.to} }, unlinked); err != nil {
			return err
		}
		return check("hyperedge-label", sel.hyperedgeLabels(), func(name []string) linkPattern { return linkPattern{whole.from, whole.types, name} }, unlinked)
	})
}

// warnedOf reports whether a warning already says that nothing has a name now.
func (sel *Selection) warnedOf(name string) bool {
	return strings.Contains(strings.Join(sel.warnings, "\n"), fmt.Sprintf("%q now", name))
}
