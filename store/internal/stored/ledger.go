package stored

import (
	"cmp"
	"encoding/json"
	"slices"

	"densejob/internal/graphdb"
)

// A Ledger lists the labels and ids that a scope has put on members. The memberships say
// the same, but a user may delete those. The ledger then still lets the job take its
// labels and ids back. It is divided into pages, so that no node grows with the result.
type Ledger struct {
	// Sheets holds the nodes of all pages but the first, which is on the DenseResult.
	Sheets []Sheet
	pages  []Page
}

// A Sheet is a DenseLedger node.
type Sheet struct {
	Node
	Number int    // It is 0 for a page that another scope has added.
	Text   string // The page as JSON.
}

// A Page is a part of a ledger.
type Page struct {
	Naming      graphdb.Naming `json:"naming"`
	PartitionBy string         `json:"partitionBy,omitempty"`
	Property    string         `json:"property,omitempty"` // The property in which members hold their community's id.
	Entries     []*Entry       `json:"entries"`
}

// An Entry lists the members of one community.
type Entry struct {
	ID    string `json:"id"`
	Label string `json:"label,omitempty"`
	// Stamps identify the members; see [graphdb.Naming.Stamp].
	Stamps []string `json:"stamps"`
	// Nodes holds their element ids, if they have no keys.
	Nodes []string `json:"nodes,omitempty"`
	// HadLabel holds the positions of the members that had the label before the job came.
	HadLabel []int `json:"hadLabel,omitempty"`

	// legacyIDs is set in an entry of an earlier release, which did not say which member has which id.
	legacyIDs []string
	isTraced  bool
}

func (s *State) readLedger(tx *graphdb.Tx, have Inventory, head record) error {
	ledger := &s.Head.Ledger
	err := readNodes(tx, s.Scope.Job, have.Of(graphdb.LedgerLabel), []string{"page", "ledger"}, nil, func(r record) {
		ledger.Sheets = append(ledger.Sheets, Sheet{r.Node, int(r.get("page").Int()), r.get("ledger").String()})
	})
	if err != nil || !head.Exists {
		return err
	}
	for _, sheet := range append([]Sheet{{Text: head.get("ledger").String()}}, ledger.Sheets...) {
		var page Page
		if json.Unmarshal([]byte(sheet.Text), &page) == nil && len(page.Naming) > 0 {
			ledger.pages = append(ledger.pages, page)
		}
	}
	if head.get("addedLabels").IsNull() {
		return nil
	}
	legacy, err := s.legacyPages(tx, have, head)
	ledger.pages = append(ledger.pages, legacy...)
	return err
}

// legacyPages converts the lists in which the first three releases kept the ledger.
func (s *State) legacyPages(tx *graphdb.Tx, have Inventory, head record) ([]Page, error) {
	labelled := Page{Naming: head.naming(), PartitionBy: head.get("partitionBy").String()}
	if labelled.Naming.Labels() == nil && labelled.PartitionBy == "" {
		if err := s.completeLegacyPage(tx, have, &labelled); err != nil {
			return nil, err
		}
	}
	coloured := labelled
	coloured.Property = head.get("writeProperty").String()
	coloured.Entries = []*Entry{{Stamps: texts(head.get("writtenToStamps")), legacyIDs: texts(head.get("writtenIds"))}}

	labels, nodes, stamps := texts(head.get("addedLabels")), texts(head.get("addedToNodes")), texts(head.get("addedToStamps"))
	for i := range min(len(labels), len(nodes), len(stamps)) {
		at := slices.IndexFunc(labelled.Entries, func(e *Entry) bool { return e.Label == labels[i] })
		if at < 0 {
			at = len(labelled.Entries)
			labelled.Entries = append(labelled.Entries, &Entry{Label: labels[i]})
		}
		entry := labelled.Entries[at]
		entry.Stamps = append(entry.Stamps, stamps[i])
		if !labelled.Naming.Keyed() {
			entry.Nodes = append(entry.Nodes, nodes[i])
		}
	}
	return []Page{labelled, coloured}, nil
}

// completeLegacyPage finds the node label and the partition's property, which the first
// release stored only on its communities and in its run's settings.
func (s *State) completeLegacyPage(tx *graphdb.Tx, have Inventory, page *Page) error {
	row, err := tx.One(`RETURN head(COLLECT { MATCH (run) WHERE id(run) IN $runs AND run.runId = $runId RETURN run.settings }),
		head(COLLECT { MATCH (c) WHERE id(c) IN $communities RETURN c.nodeLabel LIMIT 1 })`,
		graphdb.Params{"runId": s.Head.RunID, "runs": have.Of(graphdb.RunLabel), "communities": have.Of(graphdb.CommunityLabel)})
	if err != nil {
		return err
	}
	var settings struct {
		NodeLabel   string `json:"node-label"`
		PartitionBy string `json:"partition-by"`
	}
	_ = json.Unmarshal([]byte(row.At(0).String()), &settings) // Without them, more nodes are candidates.
	page.Naming[0].Label = cmp.Or(row.At(1).String(), settings.NodeLabel)
	page.PartitionBy = settings.PartitionBy
	return nil
}

// IDs returns the ids of the communities that the ledger lists.
func (l Ledger) IDs() (ids []string) {
	for _, page := range l.pages {
		for _, entry := range page.Entries {
			ids = append(append(ids, entry.ID), entry.legacyIDs...)
		}
	}
	return slices.DeleteFunc(ids, func(id string) bool { return id == "" })
}

// ReadPopulation returns the population of a scope's result. It reports whether the scope has one.
func ReadPopulation(tx *graphdb.Tx, scope Scope) (Population, bool, error) {
	have, err := Scan(tx, scope, graphdb.ResultLabel)
	if err != nil {
		return Population{}, false, err
	}
	s := &State{Scope: scope}
	err = s.readHead(tx, have)
	return s.Population, s.Head.Exists, err
}
