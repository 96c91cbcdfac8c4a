package store

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/database"
)

// GoneError is the error of [Lease.Publish] for members that are no longer the
// nodes that were read, unless the result has a Repair. It is a [database.ErrData]. The lease is still good, so
// the caller can load, solve and publish again.
type GoneError struct {
	Members []database.NodeRef // at least one, and each once

	keyed bool
}

func (e *GoneError) Error() string {
	const named = 5
	var keys []string
	for _, member := range e.Members {
		keys = append(keys, strconv.Quote(member.Key))
	}
	slices.Sort(keys)
	list := strings.Join(keys[:min(len(keys), named)], ", ")
	if len(keys) > named {
		list += fmt.Sprintf(" and %d more", len(keys)-named)
	}
	cause := "was deleted or changed"
	if e.keyed {
		cause = "was deleted or relabelled, or its key changed or is no longer unique"
	}
	return fmt.Sprintf("a member is gone: since it was read, it %s (%s); nothing was published and the last result stays", cause, list)
}

// Unwrap returns the kind of the failure.
func (e *GoneError) Unwrap() error { return database.ErrData }
