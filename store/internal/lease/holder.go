package lease

import (
	"time"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// Holder describes who has a lease. Its times are by the server's clock.
type Holder struct {
	Scope                 stored.Scope
	Name, RunID           string
	AcquiredAt, ExpiresAt time.Time
	Expired               bool
}

const holderColumns = `l.partition, l.holder, l.runId, l.acquiredAt, l.expiresAt, l.expiresAt <= datetime.realtime()`

func holderOf(job string, row graphdb.Row) Holder {
	return Holder{
		Scope: stored.ScopeOf(job, row.At(0)), Name: row.At(1).String(), RunID: row.At(2).String(),
		AcquiredAt: row.At(3).Time(), ExpiresAt: row.At(4).Time(), Expired: row.At(5).Bool(),
	}
}

// Holders returns the holders of a job's leases, by partition.
func Holders(tx *graphdb.Tx, job string) (holders []Holder, err error) {
	rows, err := tx.All(`MATCH (l:DenseLease {job: $job}) WHERE l.expiresAt IS NOT NULL
		RETURN `+holderColumns+` ORDER BY l.partition`, graphdb.Params{"job": job})
	for _, row := range rows {
		holders = append(holders, holderOf(job, row))
	}
	return holders, err
}
