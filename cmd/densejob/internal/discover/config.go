package discover

import (
	"fmt"
	"slices"
	"strconv"

	"densejob/cmd/densejob/internal/console"
)

// startingK is the size limit that a new config starts with. For the score
// surprise it is only a ceiling, and a generous one costs little.
const startingK = 200

// A hyperedge of more than fewMembers is no record such as a basket.
const fewMembers = 40

// fewestForChance is the fewest nodes for which a config ranks by surprise. In a
// smaller graph a group is most of the graph, and so what chance predicts.
const fewestForChance = 10

// Setting is a key of a config file with its value.
type Setting struct{ Name, Value string }

// Config returns a commented YAML file that runs on the candidate, with the
// given settings for the connection.
func (c Candidate) Config(connection []Setting) string {
	var f file
	f.comment(fmt.Sprintf("Settings for %s (%s), which had %s nodes and %s hyperedges.",
		c.Pattern(), c.Kind, console.Count(c.nodes()), c.count(c.Hyperedges)))
	f.comment("Each key is a flag of `densejob run`, and `densejob run --help-all` lists them all.")

	f.section("The password comes from NEO4J_PASSWORD or password-file, and the server from NEO4J_URI or uri.")
	for _, setting := range connection {
		f.set(true, setting.Name, quote(setting.Value))
	}
	c.writeInput(&f)
	c.writeKeys(&f)
	c.writeWeights(&f)
	if c.Window != "" {
		f.section("Read only the last days, and publish an empty result if nothing happened in them.")
		f.set(false, "where", quote(c.Window))
		f.set(false, "param", "[days=30]")
		f.set(false, "allow-empty", "true")
	}

	f.section("Find up to `top` communities of at most `k` members each.")
	if c.Kind == Hypergraph && c.isByChance && c.nodes() >= fewestForChance {
		writeByPairs(&f)
	} else {
		c.writeSearch(&f)
	}
	f.comment("To give every node a community instead, with coarser levels above, run with --all.")

	f.section("A run replaces the earlier result of the job with this name, and puts this label on the members.")
	f.set(false, "job", "default")
	f.set(false, "label", "DenseMember")
	f.comment("Draw the communities on a page.")
	f.set(false, "report", "report.html")
	return f.String()
}

// writeByPairs suits baskets, casts and co-authors in which no group stands out from chance.
func writeByPairs(f *file) {
	f.set(true, "k", "5")
	f.set(true, "top", "10")
	f.comment("A trial found no group beyond chance. This finds the members that occur together most often, with a proven bound.")
	f.set(true, "reweight", "[pairs]")
}

func (c Candidate) writeSearch(f *file) {
	f.set(true, "k", strconv.Itoa(startingK))
	f.set(true, "top", "10")
	c.writeScore(f)
	if c.Kind == Hypergraph {
		f.comment("For the members that occur together most often, run with --score value --reweight pairs --k 5.")
	}
	if c.HyperedgeLabels != nil {
		f.comment("Also count a hyperedge that lies partly inside a community in its value. Large ones seldom fit whole.")
		f.set(2*c.Pins > fewMembers*c.Hyperedges, "objective", "pairs")
	}
}

func (c Candidate) writeScore(f *file) {
	tiny := c.nodes() < fewestForChance
	f.comment("Choose them by how far they exceed chance. For the paper's answer, set score to value.")
	f.comment("A run then finds the k nodes that hold the most weight, with a proven bound.")
	if tiny {
		f.comment("It is off, since among so few nodes hardly any group can exceed chance.")
	}
	f.set(!tiny, "score", "surprise")
	if !tiny {
		f.comment("Leave out the communities that chance explains.")
		f.set(false, "significant-only", "true")
		c.writeKnown(f)
	}
}

func (c Candidate) writeKnown(f *file) {
	if i := slices.IndexFunc(c.Members, func(m Members) bool { return m.Known != "" }); i >= 0 {
		f.comment("If this marks cases that you know, such as fraud, a run learns from them and lists suspects.")
		f.set(false, "known", quote(c.Members[i].Known))
	} else {
		f.comment("If a condition marks cases that you know, give it as `known`, as in n.chargebacks > 0, and a run learns from them.")
	}
}

func (c Candidate) writeInput(f *file) {
	f.section("The nodes to group, and what links them. Direction is ignored.")
	if c.Members[0].Label != "" {
		f.set(true, "node-label", oneOrList(c.nodeLabels()))
	}
	f.set(true, "relationship", list(c.Relationships))
	switch c.Kind {
	case Events:
		f.comment("Each node with this label joins the parties to it. To leave a role out, remove its relationship above.")
		if c.leftOut != "" {
			f.comment(quote(c.leftOut) + " is left out, since a few nodes have that role in nearly all of them.")
		}
	case Identifiers:
		f.comment("Each node with one of these labels joins those who share it.")
	case Hypergraph:
		f.comment("Each node with this label is a hyperedge over its neighbours.")
	case Graph, TwoSided:
		return
	}
	f.set(true, "hyperedge-label", oneOrList(c.HyperedgeLabels))
}

func (c Candidate) writeKeys(f *file) {
	var likeliest []string
	confirmed := true
	for _, m := range c.Members {
		if len(m.Keys) > 0 {
			likeliest = append(likeliest, c.keySetting(m, m.Keys[0]))
		}
		confirmed = confirmed && m.confirmed
	}
	switch {
	case len(likeliest) < len(c.Members):
		f.comment("No property is known to identify every node, so results show element ids. Set node-key if one does.")
	case !confirmed:
		f.comment("This seems to identify each node, but there are too many to compare. Without it, results show element ids.")
	default:
		f.comment("A property that identifies each node.")
	}
	if len(likeliest) == len(c.Members) {
		f.set(confirmed, "node-key", oneOrList(likeliest))
	}
	if keys := c.Members[0].Keys; len(c.Members) == 1 && len(keys) > 1 {
		for _, key := range keys[1:] {
			f.set(false, "node-key", quote(key))
		}
	}
	var displays []string
	for _, m := range c.Members {
		if m.Display != "" && (len(c.Members) > 1 || !confirmed || m.Keys[0] != m.Display) {
			displays = append(displays, c.keySetting(m, m.Display))
		}
	}
	if displays != nil {
		f.comment("A property that names each node in the output.")
		f.set(true, "display-property", oneOrList(displays))
	}
}

func (c Candidate) keySetting(m Members, key string) string {
	if len(c.Members) > 1 {
		return m.Label + ":" + key
	}
	return key
}

func (c Candidate) writeWeights(f *file) {
	if len(c.Weights) == 0 {
		return
	}
	f.section("A property that says how much a link counts. Without it, each counts 1.")
	for _, p := range c.Weights {
		f.set(p.chosen(), "weight", quote(p.Name))
	}
	switch {
	case c.Weights[0].Sampled:
		f.comment("Only a sample was seen, so other links may lack the property or hold no valid weight.")
		f.set(slices.ContainsFunc(c.Weights, Numeric.chosen), "default-weight", "1")
		f.set(slices.ContainsFunc(c.Weights, Numeric.chosen), "invalid-weights", "skip")
	case slices.ContainsFunc(c.Weights, func(p Numeric) bool { return !p.Complete }):
		f.comment("Some links lack such a property, and then need this too.")
		f.set(false, "default-weight", "1")
	}
}
