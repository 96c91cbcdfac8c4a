package job

import (
	"encoding/json"
	"fmt"

	"densejob/database"
	"densejob/finding"
	"densejob/store"
)

// publish writes the lists to the database. The result says what was published, which
// differs from the lists if an analyst has just decided or a member was just deleted.
func (s scope) publish(lease *store.Lease, in input, p past, found solution, d description) (result, error) {
	ctx := lease.Context()
	settings, err := json.Marshal(s.Settings.Record())
	if err != nil {
		return result{}, fmt.Errorf("encode the settings: %w", err)
	}
	vanished := 0
	var toStore func() store.Result
	repair := func(gone []database.NodeRef) (store.Result, error) {
		vanished += len(gone)
		var err error
		found, d, err = s.without(ctx, in, p, found, d, gone)
		return toStore(), err
	}
	toStore = func() store.Result {
		stored := s.storedResult(in, p, found, d)
		stored.Settings, stored.Repair = string(settings), repair
		return stored
	}

	_, end := s.phase("write", "publishing", "", &s.seconds.Write)
	receipt, err := lease.Replace(ctx, toStore())
	end()
	if err != nil {
		return result{}, err
	}
	for _, warning := range receipt.Warnings {
		s.log.Warn().Msg(warning)
	}
	if vanished > 0 {
		s.log.Warn().Int("vanished", vanished).Msg("some members were deleted or changed after the load, so they are left out")
	}
	s.log.Info().Str("job", s.id.Job).Str("run_id", s.RunID).Int("communities", len(receipt.Findings)).Msg("published")

	r := result{Outcome: s.outcome(in, p, found)}
	r.Communities, r.Lists.Parents, r.Suspects = receipt.Findings, receipt.Parents, receipt.Suspects
	r.Ended, r.Merged, r.Vanished = receipt.Ended, receipt.Merged, vanished
	// The store has read the decisions again, and has left out what was dismissed during the run.
	r.Dismissed += len(d.Communities) - len(receipt.Findings)
	return s.finish(r, d.names), nil
}

func (s scope) storedResult(in input, p past, found solution, d description) store.Result {
	settings, counts := s.Settings, in.counts()
	stored := store.Result{
		Findings: d.Communities, Parents: d.Parents, Suspects: d.Suspects, Names: d.names,
		Unlisted: found.choice.Unlisted, Partial: found.isPartial(), CutShort: found.searched.CutShort,
		Learning: found.learning(in, p), Cases: in.keysOf(in.known),
		Input: store.Input{Nodes: counts.Nodes, Hyperedges: counts.Hyperedges, Pins: counts.Pins, Rank: counts.Rank, Merged: counts.Merged},
		Score: settings.Search.Score, EveryNode: settings.All, InSteps: settings.Publish == "steps",
		NodeLabels: settings.NodeLabels, NodeKeys: settings.NodeKeys,
		Label: settings.Label, Property: settings.WriteProperty, KeepRuns: settings.KeepRuns,
		Recalled: &p.stored, Carry: found.next.encode(),
	}
	for _, reweighting := range settings.Search.Reweight {
		stored.Reweight = append(stored.Reweight, string(reweighting))
	}
	for _, count := range counts.Skipped {
		stored.Input.Skipped += count
	}
	finding.Locate(in.source, stored.Findings)
	for i, suspect := range stored.Suspects {
		stored.Suspects[i].Ref = in.source.Ref(suspect.Node)
	}
	return stored
}
