package write

import (
	"encoding/json"
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// keyLists names the properties that list keys. Each maps to the list that runs parallel to it, if there is one.
var keyLists = map[string][]string{
	"memberKeys": {"memberStamps"}, "joinedKeys": {"joinedNames"}, "leftKeys": {"leftNames"},
	"coreKeys": nil, "reviewedKeys": nil, "reviewedCases": nil, "caseKeys": nil, "clearedKeys": nil, "cases": nil, "namedKeys": nil,
	"addedToStamps": {"addedToNodes", "addedLabels"}, "writtenToStamps": nil,
}

// Forget removes keys, and the names that go with them, from the job's own properties on some of its nodes.
// It returns how many nodes it changed.
func (w *Writer) Forget(nodes []int64, keys []string) (changed int, err error) {
	forgotten := map[string]bool{}
	for _, key := range keys {
		forgotten[key] = true
	}
	const weight = 5 * nodeWeight // Each node is read in full.
	err = inSteps(w, nodes, func(int64) int { return weight }, func(tx *graphdb.Tx, nodes []int64) (func(), error) {
		var rows []graphdb.Tuple
		err := tx.Each(`UNWIND $nodes AS node MATCH (x) WHERE id(x) = node AND `+w.State.Scope.Owns("x")+`
			RETURN id(x), `+stored.OwnKeys("x")+`, properties(x)`, w.State.Scope.With(graphdb.Params{"nodes": nodes}), func(row graphdb.Row) error {
			e := erasure{own: row.At(1).Strings(), properties: row.At(2), forgotten: forgotten, changes: graphdb.Params{}}
			e.erase()
			if len(e.changes) > 0 {
				rows = append(rows, graphdb.Tuple{row.At(0).Int(), e.changes})
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		return func() { changed += len(rows) }, forRows(tx, rows, `SET x += row[1]`)
	})
	return changed, err
}

// An erasure works out the changes to one node.
type erasure struct {
	own        []string
	properties graphdb.Value
	forgotten  map[string]bool
	changes    graphdb.Params
}

func (e erasure) get(name string) graphdb.Value {
	if slices.Contains(e.own, name) {
		return e.properties.Get(name)
	}
	return graphdb.Value{}
}

func (e erasure) erase() {
	for list, parallel := range keyLists {
		e.eraseFromList(list, parallel)
	}
	isSubject := e.forgotten[e.get("key").String()]
	if isSubject {
		e.changes["key"] = ""
	}
	// Earlier releases did not record whom their reasons name.
	_, isNamed := e.changes["namedKeys"]
	mayBeNamed := e.get("namedKeys").IsNull() && e.get("pendingSince").IsNull() && e.get("displayName").IsNull()
	for _, text := range []string{"displayName", "reasons"} {
		if !e.get(text).IsNull() && (isNamed || isSubject || mayBeNamed) {
			e.changes[text] = nil
		}
	}
	eraseFromJSON(e, "ledger", e.eraseFromPage)
	eraseFromJSON(e, "earlier", func(earlier *stored.Earlier) bool {
		count := len(earlier.Members)
		earlier.Members = slices.DeleteFunc(earlier.Members, func(key string) bool { return e.forgotten[review.Plain(key)] })
		return len(earlier.Members) < count
	})
	eraseFromJSON(e, "settings", e.eraseFromSettings)
}

func (e erasure) eraseFromList(name string, parallel []string) {
	list := e.get(name)
	if list.Kind() != graphdb.List || !slices.ContainsFunc(list.Strings(), func(key string) bool { return e.forgotten[key] }) {
		return
	}
	keys := list.Strings()
	for _, name := range append([]string{name}, parallel...) {
		if e.get(name).Len() == len(keys) {
			e.changes[name] = e.keepAt(keys, e.get(name).Strings())
		}
	}
}

// keepAt returns the items at whose positions the keys are not forgotten.
func (e erasure) keepAt(keys, items []string) []string {
	kept := []string{}
	for i, item := range items {
		if !e.forgotten[keys[i]] {
			kept = append(kept, item)
		}
	}
	return kept
}

// eraseFromJSON lets erase change a property that holds JSON. erase reports whether it did.
func eraseFromJSON[T stored.Page | stored.Earlier | map[string]string](e erasure, name string, erase func(*T) bool) {
	var value T
	if json.Unmarshal([]byte(e.get(name).String()), &value) == nil && erase(&value) {
		text, _ := json.Marshal(value) // It was read from JSON.
		e.changes[name] = string(text)
	}
}

// eraseFromPage blanks the stamps, so that the other members keep their positions.
func (e erasure) eraseFromPage(page *stored.Page) (changed bool) {
	for _, entry := range page.Entries {
		for _, keys := range [][]string{entry.Stamps, entry.Nodes} {
			for i, key := range keys {
				if e.forgotten[key] {
					keys[i], changed = "", true
				}
			}
		}
	}
	return changed
}

// eraseFromSettings drops the settings of a run that list keys, if they name a forgotten one.
func (e erasure) eraseFromSettings(settings *map[string]string) (changed bool) {
	for key := range e.forgotten {
		for _, name := range []string{"contains", "exclude"} {
			if strings.Contains((*settings)[name], key) {
				delete(*settings, name)
				changed = true
			}
		}
	}
	return changed
}
