package discover

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/importer"
	"densejob/internal/graphdb"
)

const maxKeyLength = 100

// identifier matches names such as id, productID and order_key, but not paid.
var identifier = regexp.MustCompile(`(^|[_ ])(?i:id|key|uuid|code|sku|iban)$|[a-z](Id|ID|Key|Code)$`)

// Numeric is a property whose values are all valid weights.
type Numeric struct {
	Name     string
	Complete bool // no node or relationship lacks it
	Sampled  bool // both were seen of a sample only
}

// chosen reports whether a config uses the property unasked. A year or a price
// may or may not mean importance.
func (p Numeric) chosen() bool { return p.Name == "weight" && p.Complete }

// A profile describes the properties of some nodes or relationships.
type profile struct {
	size       int64
	sampled    bool
	properties []property
}

// A property counts the values that are present, and those fit for each use.
type property struct {
	name                           string
	present, weights, distinctKeys int64
	trues, positives               int64  // the values that are true, and the numbers above 0
	clock                          *clock // nil unless all values are times of one form
}

// describe fills in what a candidate's properties offer.
func (s *survey) describe(ctx context.Context, c *Candidate) error {
	for i := range c.Members {
		m := &c.Members[i]
		nodes, err := s.memberProfile(ctx, c, m)
		if err != nil {
			return err
		}
		m.constrained = s.constrained[m.Label]
		m.Keys, m.Display = nodes.keys(m.constrained), nodes.display()
		m.Known = s.likelyKnown(m.Label, nodes)
	}
	var ids []int64
	for _, e := range c.edges() {
		ids = append(ids, e.id)
	}
	relationships, err := s.profile(ctx, "()-[x]->()", ids, c.Estimated)
	if err != nil || c.HyperedgeLabels == nil {
		c.Weights, c.Window = relationships.numeric(), relationships.window("r")
		return err
	}
	var hyperedges profile
	if len(c.HyperedgeLabels) == 1 {
		hyperedges, err = s.labelProfile(ctx, c.HyperedgeLabels[0])
	} else if _, err = s.labelProfile(ctx, c.hyperedgeArms()[0].near()); err == nil {
		hyperedges, err = s.nodeProfile(ctx, s.links, c.HyperedgeLabels...)
	}
	if c.Weights, c.Window = hyperedges.numeric(), hyperedges.window("h"); c.Window == "" {
		c.Window = relationships.window("r")
	}
	return err
}

// memberProfile also counts the members.
func (s *survey) memberProfile(ctx context.Context, c *Candidate, m *Members) (profile, error) {
	if m.Label != "" {
		m.Nodes = s.nodes[m.Label]
		return s.labelProfile(ctx, m.Label)
	}
	starts, ends := arm{c.links[0], true}, arm{c.links[0], false}
	m.Nodes = int64(len(endsOf(c.links, "")))
	if c.Estimated { // a node may be at both ends, so this is the least there are
		m.Nodes = round(max(starts.nodesUpTo(starts.largestDegree()), ends.nodesUpTo(ends.largestDegree())))
	}
	return s.nodeProfile(ctx, c.links, "")
}

func (s *survey) labelProfile(ctx context.Context, label string) (profile, error) {
	if known, ok := s.profiles[label]; ok {
		return known, nil
	}
	p, err := s.nodeProfile(ctx, s.links, label)
	s.profiles[label] = p
	return p, err
}

// nodeProfile describes the nodes with one of the labels at the ends of some
// links. A node without links is in no hyperedge, and needs no key or weight.
func (s *survey) nodeProfile(ctx context.Context, links []*link, labels ...string) (profile, error) {
	sampled := slices.ContainsFunc(links, func(l *link) bool {
		return l.sampled() && (slices.Contains(labels, l.from) || slices.Contains(labels, l.to))
	})
	return s.profile(ctx, "(x)", endsOf(links, labels...), sampled)
}

func endsOf(links []*link, labels ...string) (ids []int64) {
	for _, l := range links {
		for _, e := range l.edges {
			for _, node := range []end{e.from, e.to} {
				if slices.ContainsFunc(labels, node.has) {
					ids = append(ids, node.id)
				}
			}
		}
	}
	return distinct(ids)
}

// profile describes the nodes or relationships x with the given ids, or an even
// share of them. It first looks at one value of each property, and reads no more
// of a list, which may be an embedding, or of a long text.
func (s *survey) profile(ctx context.Context, pattern string, ids []int64, sampled bool) (profile, error) {
	if all := ids; len(all) > sampleSize {
		ids, sampled = make([]int64, sampleSize), true
		for i := range ids {
			ids[i] = all[i*len(all)/sampleSize]
		}
	}
	p := profile{size: int64(len(ids)), sampled: sampled}
	match, params := "MATCH "+pattern+" WHERE id(x) IN $ids ", graphdb.Params{"ids": ids, "longest": maxKeyLength}
	names, err := s.column(ctx, match+`UNWIND keys(x) AS name WITH name, min(x) AS x WITH name, x[name] AS v
		WHERE size(toStringOrNull(v)) <= $longest RETURN name ORDER BY name`, params)
	if err != nil {
		return p, err
	}
	// One property at a time, since the server must hold its distinct values.
	query := match + fmt.Sprintf(`WITH x[$name] AS v WHERE v IS NOT NULL WITH v, toStringOrNull(%s) AS key
		RETURN count(*),
			count(CASE WHEN v IS :: INTEGER | FLOAT AND v >= 0 AND v < Infinity THEN 1
				WHEN v IS :: STRING AND key =~ '[0-9]{1,15}([.][0-9]+)?' THEN 1 END),
			count(DISTINCT CASE WHEN 0 < size(key) <= $longest AND NOT v IS :: BOOLEAN THEN key END),
			collect(DISTINCT %s), count(CASE WHEN v = true THEN 1 END), count(CASE WHEN v IS :: INTEGER | FLOAT AND v > 0 THEN 1 END)`, graphdb.KeyValue("v"), clockOf("v"))
	for _, name := range names {
		params["name"] = name
		rows, err := s.db.Query(ctx, query, params)
		if err != nil {
			return p, err
		}
		row := rows[0]
		p.properties = append(p.properties, property{name, row.At(0).Int(), row.At(1).Int(), row.At(2).Int(), row.At(4).Int(), row.At(5).Int(), soleClock(name, row.At(3))})
	}
	return p, nil
}

// numeric picks the properties that could be weights. Identifiers, times and the
// import's counter are numbers too, but never amounts.
func (of profile) numeric() []Numeric {
	var found []Numeric
	for _, p := range of.properties {
		if p.weights == p.present && p.clock == nil && !identifier.MatchString(p.name) && p.name != importer.Occurrence {
			found = append(found, Numeric{p.name, p.present == of.size, of.sampled})
		}
	}
	return found
}

// display returns a property that is called a name and tells nodes apart, as first names do not.
func (of profile) display() (name string) {
	for _, p := range of.properties {
		tellsApart := 2*p.present > of.size && float64(p.distinctKeys) >= nearlyAll*float64(p.present)
		if tellsApart && isName(p.name) && (name == "" || strings.EqualFold(p.name, "name")) {
			name = p.name
		}
	}
	return name
}

func isName(property string) bool {
	property = strings.ToLower(property)
	return strings.HasSuffix(property, "name") || property == "title"
}
