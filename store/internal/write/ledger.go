package write

import (
	"encoding/json"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// membersOnAPage is how many members a page of the ledger lists at most, on average.
const membersOnAPage = 4000

// TakeBackOrphans removes the job's labels and ids from the nodes that have lost their memberships.
func (w *Writer) TakeBackOrphans(traces []stored.Trace) error {
	for _, trace := range traces {
		err := inSteps(w, trace.Orphans, func(stored.Orphan) int { return 1 }, func(tx *graphdb.Tx, orphans []stored.Orphan) (func(), error) {
			return nil, w.takeBack(tx, trace.Naming, orphans)
		})
		if err != nil {
			return err
		}
		trace.Done()
	}
	return nil
}

func (w *Writer) takeBack(tx *graphdb.Tx, naming graphdb.Naming, orphans []stored.Orphan) error {
	var in inspection
	var nodes, stamps []string
	for _, orphan := range orphans {
		in.add(stored.Link{Node: orphan.ID, Label: orphan.Label})
		in.properties = graphdb.Distinct(append(in.properties, orphan.Property))
		nodes, stamps = append(nodes, orphan.ElementID), append(stamps, orphan.Stamp)
	}
	members, err := w.inspect(tx, in)
	if err != nil {
		return err
	}
	confirmed, err := naming.Confirm(tx, nodes, stamps)
	if err != nil {
		return err
	}
	marks := newMarks(members)
	for i, orphan := range orphans {
		switch {
		case !confirmed[i]:
		case orphan.Label != "":
			marks.released[mark{orphan.ID, orphan.Label}] = true
		case members[orphan.ID].values[orphan.Property] == orphan.Value:
			marks.values[mark{orphan.ID, orphan.Property}] = nil
		}
	}
	return marks.write(tx, w.State.Scope)
}

// SaveLedger lists the labels and ids of all targets, which must have been applied. It
// writes the pages that have changed, except for the first, which it returns for the DenseResult.
func (w *Writer) SaveLedger(targets []Target) (first *string, err error) {
	pages := w.ledgerPages(targets)
	sheets := map[int]stored.Sheet{}
	var surplus []int64
	for _, sheet := range w.State.Head.Ledger.Sheets {
		if _, isTaken := sheets[sheet.Number]; isTaken || sheet.Number == 0 || sheet.Number >= len(pages) {
			surplus = append(surplus, sheet.ID)
		} else {
			sheets[sheet.Number] = sheet
		}
	}
	var edits []edit
	for number := 1; number < len(pages); number++ {
		if sheet := sheets[number]; sheet.Text != pages[number] {
			edits = append(edits, replacing(sheet.Node, w.State.Scope.With(graphdb.Params{"page": number, "ledger": pages[number]})))
		}
	}
	const pagesInAStep = 10
	err = inSteps(w, edits, func(edit) int { return defaultStepSize / pagesInAStep }, func(tx *graphdb.Tx, edits []edit) (func(), error) {
		_, err := w.lockAndSave(tx, graphdb.LedgerLabel, edits)
		return nil, err
	})
	if err != nil {
		return nil, err
	}
	return stored.Optional(pages[0]), w.Discard(graphdb.LedgerLabel, surplus)
}

// ledgerPages returns the pages as JSON. A community's id decides its page, so a page
// changes only if one of its communities does, or if the number of pages doubles or halves.
func (w *Writer) ledgerPages(targets []Target) []string {
	entries, members := w.ledgerEntries(targets)
	count := 1
	for count*membersOnAPage < members {
		count *= 2
	}
	pages := make([]stored.Page, count)
	for _, entry := range entries {
		hash := fnv.New32a()
		_, _ = hash.Write([]byte(entry.ID)) // A hash's Write cannot fail.
		page := &pages[int(hash.Sum32()>>1)%count]
		page.Entries = append(page.Entries, entry)
	}
	texts := make([]string, count)
	for i, page := range pages {
		if page.Entries != nil || i > 0 {
			texts[i] = pageText(w.State.Population, w.Property, page.Entries)
		}
	}
	return texts
}

func pageText(population stored.Population, property string, entries []*stored.Entry) string {
	slices.SortFunc(entries, func(a, b *stored.Entry) int { return strings.Compare(a.ID, b.ID) })
	page := stored.Page{Naming: population.Naming, PartitionBy: population.Partition.Property, Property: property, Entries: entries}
	text, _ := json.Marshal(page) // It holds only text and whole numbers.
	return string(text)
}

// ledgerEntries also warns of the members whose property holds a value of the user's.
func (w *Writer) ledgerEntries(targets []Target) (entries []*stored.Entry, members int) {
	links := make(map[string][]stored.Link, len(targets))
	for _, c := range w.State.Communities {
		links[c.Remembered.ID] = c.Links
	}
	coloured, refused := 0, 0
	for _, t := range targets {
		if t.Label == "" && w.Property == "" {
			continue
		}
		entry := &stored.Entry{ID: t.id(), Label: t.Label}
		for m, ref := range t.Members {
			addMember(entry, w.State.Naming, ref)
			link := links[entry.ID][m]
			if t.Label != "" && !link.OwnsLabel {
				entry.HadLabel = append(entry.HadLabel, m)
			}
			if !t.Outranked[m] {
				coloured++
			}
			if !t.Outranked[m] && w.Property != "" && w.isUsersValue(link.Value) {
				refused++
			}
		}
		entries, members = append(entries, entry), members+len(t.Members)
	}
	if refused > 0 {
		w.warn(fmt.Sprintf("--write-property: %d of %d members already have a %q that this job did not write, and keep it; "+
			"choose a property that is not in use", refused, coloured, w.Property))
	}
	return entries, members
}

func addMember(entry *stored.Entry, naming graphdb.Naming, ref graphdb.NodeRef) {
	entry.Stamps = append(entry.Stamps, naming.Stamp(ref))
	if !naming.Keyed() {
		entry.Nodes = append(entry.Nodes, ref.Key)
	}
}

// A bequest is a label that passes to a membership of another scope.
type bequest struct {
	node int64
	heir membership
}

// bequeath adds a page to the ledger of each scope that has come to own labels. It needs no
// lease, since the page is a new node. That scope's next run takes the page into its others.
func bequeath(tx *graphdb.Tx, bequests map[stored.Scope][]bequest) error {
	for scope, labels := range bequests {
		population, hasResult, err := stored.ReadPopulation(tx, scope)
		if err != nil {
			return err
		}
		if !hasResult {
			continue
		}
		entries, err := entriesOf(tx, population, labels)
		if err != nil {
			return err
		}
		page := edit{properties: scope.With(graphdb.Params{"page": 0, "ledger": pageText(population, "", entries)})}
		if _, err := new(Writer).save(tx, graphdb.LedgerLabel, []edit{page}); err != nil {
			return err
		}
	}
	return nil
}

func entriesOf(tx *graphdb.Tx, population stored.Population, labels []bequest) (entries []*stored.Entry, err error) {
	var search stored.Search
	for _, b := range labels {
		search.Nodes = append(search.Nodes, b.node)
	}
	if !population.Naming.Keyed() {
		search.Witnesses, err = tx.ChooseWitnesses("MATCH (n"+graphdb.AnyOf(population.Naming.Labels()...)+")", nil)
		if err != nil {
			return nil, err
		}
	}
	refs := map[int64]graphdb.NodeRef{}
	err = population.Each(tx, search, func(node stored.Sighting) { refs[node.ID] = node.Ref })
	for _, b := range labels {
		if ref, found := refs[b.node]; found {
			entry := &stored.Entry{ID: b.heir.id, Label: b.heir.label}
			addMember(entry, population.Naming, ref)
			entries = append(entries, entry)
		}
	}
	return entries, err
}
