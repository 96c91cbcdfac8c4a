package job

import (
	"encoding/json"
	"fmt"

	"densejob/finding"
	"densejob/store"
)

func (r *scopeRun) publish(lease *store.Lease) error {
	_, end := r.phase("write", "publishing", "", &r.outcome.Seconds.Write)
	defer end()
	result, err := r.storedResult()
	if err != nil {
		return err
	}
	receipt, err := lease.Replace(lease.Context(), result)
	if err != nil {
		return err
	}
	r.takeReceipt(receipt)
	r.log.Info().Str("job", r.scope.Job).Str("run_id", r.RunID).Int("communities", len(r.communities)).Msg("published")
	return nil
}

// takeReceipt makes the output say what was published, which a decision during the run can change.
func (r *scopeRun) takeReceipt(receipt store.Receipt) {
	var published []finding.Finding
	for i, f := range r.communities {
		if f.ID, f.News, f.Rank = receipt.Identities[i].ID, receipt.Identities[i].News, len(published)+1; f.Review == finding.Dismissed {
			r.outcome.Dismissed++
		} else {
			published = append(published, f)
		}
	}
	r.communities, r.outcome.Ended = published, receipt.Ended
	for i := range r.suspects {
		r.suspects[i].New = &receipt.NewSuspects[i]
	}
	r.applyNames()
	r.placeSuspects()
	for _, warning := range receipt.Warnings {
		r.log.Warn().Msg(warning)
	}
}

func (r *scopeRun) storedResult() (store.Result, error) {
	s, in := r.Settings, r.outcome.Input
	settings, err := json.Marshal(s.Record())
	if err != nil {
		return store.Result{}, fmt.Errorf("encode the settings: %w", err)
	}
	result := store.Result{
		Input:    store.Input{Nodes: in.Nodes, Hyperedges: in.Hyperedges, Pins: in.Pins, Rank: in.Rank, Merged: in.Merged},
		CutShort: r.outcome.CutShort, Settings: string(settings),
		NodeLabels: s.NodeLabels, NodeKeys: s.NodeKeys, Label: s.Label, Property: s.WriteProperty, KeepRuns: s.KeepRuns,
		Score: s.Search.Score, Findings: r.communities, Unlisted: r.unlisted, Partial: r.isPartial(),
		Suspects: r.suspects, Learning: r.outcome.Known, Names: r.names,
	}
	for _, reweighting := range s.Search.Reweight {
		result.Reweight = append(result.Reweight, string(reweighting))
	}
	for _, count := range in.Skipped {
		result.Input.Skipped += count
	}
	finding.Locate(r.source, result.Findings)
	for i, suspect := range result.Suspects {
		result.Suspects[i].Ref = r.source.Ref(suspect.Node)
	}
	return result, nil
}
