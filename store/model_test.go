package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// This file is the plain model that TestLifeInADatabase compares the database
// with. It knows accounts by key alone, and has no element ids.
//
// Accounts lie in rings of at most ringSize, in which everyone has paid everyone.
// Rings are not linked, so a job's communities are its two most valuable rings.

const ringSize = 4

// ringWeights gives, by job, the weight of a payment in each ring. They are
// primes, so that no two rings are ever worth the same.
var ringWeights = map[string][]int{
	"keyed":   {7, 11, 13, 17, 19},
	"keyless": {19, 7, 17, 13, 11},
}

type modelAccount struct {
	ring     int  // -1 for none
	ownLabel bool // the user gave it the jobs' label
	labelled bool
}

type modelCommunity struct {
	id     string // empty while the model has not seen it
	keys   []int
	lost   []int // the members that a job without keys can no longer recognise
	value  int
	joined int
}

type modelJob struct {
	name        string
	communities []modelCommunity
	dormant     []modelCommunity // those that are no longer listed, and keep their ids if they return
	links       map[int]bool     // its memberships, and whether each owns the label
	listed      map[int]bool     // the labels that its DenseResult lists; nil without that node
	runs        int
	isReloaded  bool // the accounts have got new nodes since its last run
}

type model struct {
	accounts map[int]*modelAccount
	jobs     [2]*modelJob
}

func newModel() *model {
	return &model{accounts: map[int]*modelAccount{}, jobs: [2]*modelJob{{name: "keyed"}, {name: "keyless"}}}
}

func (m *model) keys() []int { return slices.Sorted(maps.Keys(m.accounts)) }

func (m *model) ring(number int) []int {
	return slices.DeleteFunc(m.keys(), func(key int) bool { return m.accounts[key].ring != number })
}

func (m *model) rival(job *modelJob) *modelJob { return m.jobs[1-slices.Index(m.jobs[:], job)] }

func (m *model) best(job *modelJob) []modelCommunity {
	var found []modelCommunity
	for number, weight := range ringWeights[job.name] {
		if keys := m.ring(number); len(keys) > 1 {
			found = append(found, modelCommunity{keys: keys, value: weight * len(keys) * (len(keys) - 1) / 2, joined: len(keys)})
		}
	}
	slices.SortFunc(found, func(a, b modelCommunity) int { return cmp.Compare(b.value, a.value) })
	return found[:min(len(found), 2)]
}

// withdraw takes back each label that the job remembers adding, or leaves it to the other job.
func (m *model) withdraw(job *modelJob) {
	rival := m.rival(job)
	for key, account := range m.accounts {
		if !job.links[key] && !job.listed[key] {
			continue
		}
		if _, needed := rival.links[key]; !needed {
			account.labelled = false
			continue
		}
		rival.links[key] = true
		if rival.listed != nil {
			rival.listed[key] = true
		}
	}
}

func (m *model) clean(job *modelJob) {
	m.withdraw(job)
	*job = modelJob{name: job.name}
}

func (m *model) run(job *modelJob) {
	next := m.best(job)
	if job.name == "keyless" { // It knows a listed member only by the membership.
		isLinked := func(key int) bool { _, linked := job.links[key]; return linked }
		for i, old := range job.communities {
			job.communities[i].lost = slices.DeleteFunc(slices.Clone(old.keys), isLinked)
		}
	}
	remembered := slices.Concat(job.dormant, job.communities)
	for i, community := range next {
		most := 0
		for _, old := range remembered {
			shared := 0
			for _, key := range community.keys {
				if slices.Contains(old.keys, key) && !slices.Contains(old.lost, key) {
					shared++
				}
			}
			if 2*shared > len(old.keys) && shared >= most {
				next[i].id, next[i].joined, most = old.id, len(community.keys)-shared, shared
			}
		}
		remembered = slices.DeleteFunc(remembered, func(old modelCommunity) bool { return old.id == next[i].id })
	}
	if job.name == "keyless" && job.isReloaded { // What ends now lists only the element ids of the old nodes.
		remembered = nil
	}
	m.withdraw(job)
	*job = modelJob{name: job.name, communities: next, dormant: remembered, links: map[int]bool{}, listed: map[int]bool{}, runs: min(job.runs+1, 2)}
	for _, community := range next {
		for _, key := range community.keys {
			job.links[key] = !m.accounts[key].labelled || m.rival(job).links[key]
			job.listed[key], m.accounts[key].labelled = job.links[key], true
		}
	}
}

// accountRows describes the accounts as the query lifeAccounts does.
func (m *model) accountRows() []string {
	var rows []string
	for _, key := range m.keys() {
		account, labels := m.accounts[key], "[Account]"
		if account.labelled {
			labels = "[Account Flagged]"
		}
		payments := []string{}
		for _, payee := range m.ring(account.ring) {
			if account.ring >= 0 && payee > key {
				payments = append(payments, fmt.Sprintf("[PAID %d map[keyed:%d keyless:%d]]",
					payee, ringWeights["keyed"][account.ring], ringWeights["keyless"][account.ring]))
			}
		}
		rows = append(rows, fmt.Sprintf("%s map[key:%d ring:%d] %v", labels, key, account.ring, payments))
	}
	return rows
}

// communityRows describes the current communities as the query lifeCommunities does.
func (m *model) communityRows() []string {
	var rows []string
	for _, job := range m.jobs {
		for i, community := range job.communities {
			links := []string{}
			for _, key := range community.keys {
				if owns, linked := job.links[key]; linked {
					links = append(links, fmt.Sprintf("[%d %t]", key, owns))
				}
			}
			rows = append(rows, fmt.Sprintf("%s %d %s %d %d %v", job.name, i+1, community.id, community.value, community.joined, links))
		}
	}
	return rows
}
