package job

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/store"
)

// collectAfter is the number of pins from which a partition is worth a garbage
// collection of its own, so that its index is gone before the next one grows.
const collectAfter = 1 << 16

// runPartitions solves and publishes each partition of this shard, and ends the
// communities of those that are no longer in the data.
func (j *Job) runPartitions(ctx context.Context, db *graphdb.DB, run *report.Run) error {
	s := j.Settings
	// Listing the results first spares one that a concurrent run adds for a new partition.
	catalog, err := store.ReadCatalog(ctx, db, s.Job)
	if err != nil {
		return err
	}
	j.catalog = catalog
	present, err := j.selection.Partitions(ctx)
	if err != nil {
		return err
	}
	if len(present) == 0 && !s.AllowEmpty {
		problem := fmt.Sprintf("no hyperedge lies inside a partition by %q; the last result stays, and --allow-empty would remove it", s.PartitionBy)
		if s.Where != "" || s.NodeWhere != "" {
			problem = ingest.EmptyFilter + "; " + problem
		}
		return fault.New(fault.ErrData, problem)
	}
	slices.Sort(present)
	mine := share(s.Shard, slices.Concat(present, catalog.Partitions()))
	j.Console.Log.Info().Int("partitions", len(mine)).Stringer("shard", s.Shard).Msg("found the partitions")

	var failures []error
	for _, name := range mine {
		partition := j.newScope(db, store.Scope{Job: s.Job, Partition: name, Partitioned: true})
		var r result
		if _, isPresent := slices.BinarySearch(present, name); !isPresent {
			err = partition.runVanished(ctx)
		} else if r, err = partition.runLeased(ctx); err == nil {
			run.AddPartition(name, r.Outcome, r.Communities, r.Suspects...)
		}
		if r.Input.Pins >= collectAfter {
			runtime.GC()
		}
		if err == nil {
			continue
		}
		if ctx.Err() != nil || !concernsOnePartition(err) {
			return fmt.Errorf("partition %q: %w", name, err)
		}
		if failures = append(failures, fmt.Errorf("partition %q: %w", name, err)); len(failures) > 1 {
			j.Console.Log.Error().Str("partition", name).Msg(err.Error())
		}
	}
	if len(failures) > 0 {
		return fmt.Errorf("%d of %d partitions failed and keep their last result; %w", len(failures), len(mine), failures[0])
	}
	return nil
}

// concernsOnePartition reports whether the other partitions can go on after
// err. They must, or what is published would depend on the number of shards.
func concernsOnePartition(err error) bool {
	return errors.Is(err, fault.ErrData) || errors.Is(err, fault.ErrTooLarge) || errors.Is(err, fault.ErrLeaseHeld) ||
		errors.Is(err, store.ErrUnsettled)
}

// share returns, in order and once each, the partitions that belong to a shard.
// That depends on a partition's name alone, and must never change: shards of
// two releases may run side by side.
func share(shard config.Shard, partitions []string) []string {
	slices.Sort(partitions)
	return slices.DeleteFunc(slices.Compact(partitions), func(name string) bool {
		digest := sha256.Sum256([]byte(name))
		return binary.BigEndian.Uint64(digest[:])%uint64(shard.Count) != uint64(shard.Index) //nolint:gosec // neither is negative
	})
}

// runVanished deals with a partition that is no longer in the data. Its links may be missing
// for just a night, so it gets an empty result and keeps its history and decisions. All of it
// is removed once the job has forgotten its last community.
func (s scope) runVanished(ctx context.Context) error {
	if s.Settings.DryRun {
		s.log.Info().Msg("the partition has vanished; a real run would end its communities")
		return nil
	}
	stored, err := store.Recall(ctx, s.db, s.claim(), s.Settings.NodeLabels, s.Settings.NodeKeys)
	if err != nil {
		return err
	}
	if len(stored.Communities)+len(stored.State.Suspects) == 0 {
		s.log.Info().Msg("the partition has vanished; removing its result")
		_, err = store.Clean(ctx, s.db, s.claim())
		return err
	}
	s.log.Info().Msg("the partition has vanished; ending its communities")
	_, err = s.runLeased(ctx)
	return err
}
