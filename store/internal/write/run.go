package write

import (
	"maps"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// Begin creates the run's node. In steps, it also marks the result as not complete.
// A run that follows an unfinished one takes over that run's node.
func (w *Writer) Begin(properties graphdb.Params) error {
	head, runs := &w.State.Head, w.State.Runs
	run := stored.Run{RunID: w.RunID, Sequence: 1}
	if len(runs) > 0 {
		run.Sequence = runs[0].Sequence + 1
	}
	if len(runs) > 0 && runs[0].IsUnfinished {
		run.Node, run.Sequence, runs = runs[0].Node, runs[0].Sequence, runs[1:]
	}
	if w.InSteps && head.Unfinished.IsZero() {
		head.Unfinished = w.Now
	}
	w.State.Runs = append([]stored.Run{run}, runs...)
	w.run = run.Node
	var nodes [2]stored.Node
	err := w.Transact(func(tx *graphdb.Tx) (err error) {
		nodes[0], err = w.saveRun(tx, properties, !w.InSteps)
		nodes[1] = head.Node
		if err == nil && w.InSteps {
			nodes[1], err = w.saveUnfinishedHead(tx)
		}
		return err
	})
	w.run, w.State.Runs[0].Node, head.Node = nodes[0], nodes[0], nodes[1]
	return err
}

func (w *Writer) saveRun(tx *graphdb.Tx, properties graphdb.Params, complete bool) (stored.Node, error) {
	properties = w.State.Scope.With(properties)
	maps.Copy(properties, graphdb.Params{"runId": w.RunID, "schemaVersion": stored.SchemaVersion, "sequence": w.State.Runs[0].Sequence, "complete": complete})
	return w.saveOne(tx, graphdb.RunLabel, replacing(w.run, properties))
}

func (w *Writer) saveUnfinishedHead(tx *graphdb.Tx) (stored.Node, error) {
	head := w.State.Head
	properties := graphdb.Params{"complete": false, "unfinishedSince": head.Unfinished, "schemaVersion": stored.SchemaVersion}
	if !head.Exists {
		maps.Copy(properties, w.populationProperties())
	}
	return w.saveOne(tx, graphdb.ResultLabel, edit{head.Node, w.State.Scope.With(properties)})
}

func (w *Writer) populationProperties() graphdb.Params {
	properties := stored.NamingProperties(w.State.Naming)
	properties["partitionBy"] = stored.Optional(w.State.Partition.Property)
	return properties
}

func (w *Writer) saveOne(tx *graphdb.Tx, label string, e edit) (stored.Node, error) {
	nodes, err := w.lockAndSave(tx, label, []edit{e})
	if err != nil {
		return stored.Node{}, err
	}
	return nodes[0], nil
}

// Finish completes the run's node and the DenseResult. run holds the properties of the
// former. ledger is the first page of the ledger, and carried is text for the next run.
func (w *Writer) Finish(run graphdb.Params, ledger *string, carried string) error {
	properties := w.State.Scope.With(graphdb.Params{
		"runId": w.RunID, "schemaVersion": stored.SchemaVersion, "complete": true,
		"writeProperty": stored.Optional(w.Property), "ledger": ledger, "carried": stored.Optional(carried),
	})
	maps.Copy(properties, w.populationProperties())
	return w.Transact(func(tx *graphdb.Tx) error {
		if _, err := w.saveRun(tx, run, true); err != nil {
			return err
		}
		if _, err := w.saveOne(tx, graphdb.ResultLabel, replacing(w.State.Head.Node, maps.Clone(properties))); err != nil || w.State.Head.HasDecisionLabels {
			return err
		}
		// An analyst with the role editor may use a label or a property name only if it exists.
		return tx.Exec(`CALL db.createLabel('DenseConfirmed') CALL db.createLabel('DenseDismissed')
			CALL db.createProperty('reviewedKeys') CALL db.createProperty('note')`, nil)
	})
}
