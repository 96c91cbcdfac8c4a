package store

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/database"
	"densejob/internal/graphdb"
)

// GoneError is the error of [Lease.Publish] for members that are no longer the
// nodes that were read. It is a [database.ErrData]. The lease is still good, so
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

// locateMembers finds the members of every community, and the suspects, in this transaction. The
// keys are looked up together, so that without an index they cost one scan.
func (p *publication) locateMembers() error {
	nodes, err := p.naming.Locate(p.tx, p.result.members())
	if err != nil {
		return err
	}
	p.nodes = nodes
	for _, f := range p.result.Findings {
		p.next, nodes = append(p.next, successor{Finding: f, members: nodes[:len(f.Refs)]}), nodes[len(f.Refs):]
	}
	p.suspects = nodes
	return nil
}

// confirmMembers checks that each member is the node that was read. The caller
// has locked them, so they stay so until the commit.
func (p *publication) confirmMembers() error {
	refs, nodes := p.result.members(), p.nodes
	stamps := make([]string, len(refs))
	for i, ref := range refs {
		stamps[i] = p.naming.Stamp(ref)
	}
	confirmed, err := p.naming.Confirm(p.tx, nodes, stamps)
	if err != nil {
		return err
	}
	p.stamps = make(map[string]string, len(nodes))
	gone, reported := &GoneError{keyed: p.naming.Keyed()}, map[graphdb.NodeRef]bool{}
	for i, ref := range refs {
		p.stamps[nodes[i]] = stamps[i]
		if !confirmed[i] && !reported[ref] {
			gone.Members, reported[ref] = append(gone.Members, ref), true
		}
	}
	if len(gone.Members) > 0 {
		return gone
	}
	return nil
}
