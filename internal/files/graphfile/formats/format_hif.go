package formats

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

// The fields that the HIF schema allows at each place.
var (
	documentFields  = []string{"incidences", "nodes", "edges", "metadata", "network-type"}
	incidenceFields = []string{"edge", "node", "weight", "direction", "attrs"}
	nodeFields      = []string{"node", "weight", "attrs"}
	edgeFields      = []string{"edge", "weight", "attrs"}
)

// hifReader streams the Hypergraph Interchange Format and enforces its schema.
// Direction is ignored, and so are the weights of incidences.
type hifReader struct {
	jsonReader
	out        Sink
	nodeWeight string
	item       hifItem

	nodeWeights                   map[string]ingest.Weight
	edgeWeights, incidenceWeights bool
	nodeIDs, edgeIDs              idKinds
}

// hifItem is an element of incidences, nodes or edges.
type hifItem struct {
	node, edge       []byte
	hasNode, hasEdge bool
	weight, attr     ingest.Weight
}

// idKinds records whether whole numbers occur as ids with and without quotes.
type idKinds struct{ quoted, bare bool }

var (
	jsonStart = regexp.MustCompile(`^(\{\s*["}]|\[\s*[\[{"\]])`)
	// listStart is a first line that is a list of keys, and not a whole document.
	listStart = regexp.MustCompile(`^(\[ *["\d]|\[\]\n|\{ *"[^"\n]*" *[,}])`)
)

// isHIF takes any JSON document, so that one of another kind gets a fitting error.
func isHIF(in *input) bool {
	return in.Format == source.HIF ||
		(in.namedAs(".json") || in.Format == "" && jsonStart.Match(in.head())) && !listStart.Match(in.head())
}

func readHIF(in *input) error {
	if len(in.Columns) > 0 {
		return fault.New(fault.ErrSettings, "a HIF file has no columns; leave --columns out")
	}
	out, nodeWeight := in.out, in.NodeWeight
	if err := out.Begin(Contents{Hyperedges: true, Named: true}); err != nil {
		return err
	}
	h := &hifReader{jsonReader: newJSONReader(in.lines().Text), out: out, nodeWeight: nodeWeight, nodeWeights: map[string]ingest.Weight{}}
	if err := h.readDocument(); err != nil {
		return explainJSON(err)
	}
	if nodeWeight != "" && len(h.nodeWeights) == 0 {
		return fault.New(fault.ErrSettings, fmt.Sprintf("no node has the weight or attribute %q; correct --node-weight", nodeWeight))
	}
	if !h.edgeWeights {
		out.Unweighted()
	}
	if h.incidenceWeights {
		out.Warn(`the weights of incidences are not used; a hyperedge's weight is the one under "edges"`)
	}
	if both := (idKinds{true, true}); h.nodeIDs == both || h.edgeIDs == both {
		out.Warn(`ids occur both as numbers and as strings of digits; 7 and "7" count as the same id`)
	}
	return nil
}

func (h *hifReader) readDocument() error {
	hasIncidences := false
	err := h.object(func(name []byte) error {
		switch string(name) {
		case "incidences":
			hasIncidences = true
			return h.array(h.readIncidence)
		case "nodes":
			return h.array(h.readNode)
		case "edges":
			return h.array(h.readEdge)
		case "metadata":
			return h.skipObject()
		case "network-type":
			return h.choice("undirected", "directed", "asc")
		}
		return h.unknownField(name, documentFields)
	})
	if err != nil {
		return err
	}
	if !hasIncidences {
		return errors.New(`not valid HIF: the required field "incidences" is missing`)
	}
	return h.end()
}

func (h *hifReader) readIncidence() error {
	if err := h.readItem(incidenceFields, ""); err != nil {
		return err
	}
	if w := h.item.weight; w != (ingest.Weight{}) && w != ingest.Number(1) {
		h.incidenceWeights = true
	}
	_, err := h.out.Pin(h.item.edge, h.item.node, ingest.Weight{})
	return h.locate(err)
}

func (h *hifReader) readEdge() error {
	if err := h.readItem(edgeFields, "weight"); err != nil {
		return err
	}
	w := h.item.value("weight")
	if w == (ingest.Weight{}) {
		return nil
	}
	h.edgeWeights = true
	return h.locate(h.out.HyperedgeWeight(h.item.edge, w))
}

func (h *hifReader) readNode() error {
	if err := h.readItem(nodeFields, h.nodeWeight); err != nil {
		return err
	}
	if h.out.WantsNodes() {
		if err := h.out.Node(h.item.node); err != nil {
			return h.locate(err)
		}
	}
	w := h.item.value(h.nodeWeight)
	if w == (ingest.Weight{}) {
		return nil
	}
	if earlier, repeated := h.nodeWeights[string(h.item.node)]; repeated && earlier != w {
		return h.locate(fmt.Errorf("node %.60q has another weight earlier in the file; make them agree", string(h.item.node)))
	}
	h.nodeWeights[string(h.item.node)] = w
	return h.locate(h.out.NodeWeight(h.item.node, w))
}

// value returns the item's attribute, unless that is "weight" and the item has
// the field of that name. Libraries write a weight in either place.
func (i *hifItem) value(attr string) ingest.Weight {
	if attr == "weight" && i.weight != (ingest.Weight{}) {
		return i.weight
	}
	return i.attr
}

func (h *hifReader) locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", h.StackPointer(), err)
}

// readItem fills h.item from an object with the given fields, keeping one attribute.
func (h *hifReader) readItem(fields []string, attr string) error {
	item := &h.item
	*item = hifItem{node: item.node, edge: item.edge}
	err := h.object(func(name []byte) (err error) {
		if !slices.Contains(fields, string(name)) {
			return h.unknownField(name, fields)
		}
		switch string(name) {
		case "node":
			item.node, err = h.readID(item.node[:0], &h.nodeIDs)
			item.hasNode = true
		case "edge":
			item.edge, err = h.readID(item.edge[:0], &h.edgeIDs)
			item.hasEdge = true
		case "weight":
			item.weight, err = h.readWeight('0')
		case "direction":
			err = h.choice("head", "tail")
		default:
			err = h.readAttrs(attr)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case !item.hasEdge && slices.Contains(fields, "edge"):
		return h.invalid(`lacks the required field "edge"`)
	case !item.hasNode && slices.Contains(fields, "node"):
		return h.invalid(`lacks the required field "node"`)
	}
	return nil
}

func (h *hifReader) readAttrs(attr string) error {
	return h.object(func(name []byte) (err error) {
		if attr == "" || string(name) != attr {
			return h.skip()
		}
		kind := h.PeekKind()
		if kind == '0' || kind == '"' {
			h.item.attr, err = h.readWeight(kind)
			return err
		}
		if kind != 'n' {
			h.item.attr = ingest.NotANumber("given as " + kindNames[kind])
		}
		return h.skip()
	})
}

func (h *hifReader) readWeight(kind jsontext.Kind) (ingest.Weight, error) {
	t, err := h.token(kind)
	if err != nil {
		return ingest.Weight{}, err
	}
	return ingest.ParseWeight([]byte(t.String())), nil
}

// readID appends the text of a string or an integer to dst.
func (h *hifReader) readID(dst []byte, kinds *idKinds) ([]byte, error) {
	kind := h.PeekKind()
	if kind != '"' && kind != '0' {
		_, err := h.token('"', '0')
		return nil, err
	}
	raw, err := h.ReadValue()
	if err != nil {
		return nil, err
	}
	if kind == '"' {
		dst, err = jsontext.AppendUnquote(dst, raw)
		kinds.quoted = kinds.quoted || scan.CountDigits(dst) == len(dst)
		return dst, err
	}
	kinds.bare = true
	if sign := scan.CountOne(raw, "-"); sign+scan.CountDigits(raw[sign:]) == len(raw) {
		return append(dst, raw...), nil
	}
	x, err := strconv.ParseFloat(string(raw), 64) // to JSON Schema, 7.0 is an integer
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= 1<<53 {
		return nil, h.invalid(fmt.Sprintf("is %.40s and must be a string or an integer", raw))
	}
	return strconv.AppendInt(dst, int64(x), 10), nil
}
