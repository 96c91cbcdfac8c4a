// A database in format version 1. Every release must read it, so never change it.
CREATE (a:Account:Flagged {key: 'a'}), (b:Account:Flagged {key: 'b'}), (c:Account:Flagged {key: 'c'}),
  (d:Account:Flagged {key: 'd'}), (:Account {key: 'e'}), (:Account {key: 'f'}), (:Account {key: 'g'}),
  (h:Account:DenseMember {key: 'h'}), (i:Account:DenseMember {key: 'i'})

CREATE (first:DenseRun {job: 'rings', runId: 'run-1', schemaVersion: 1, sequence: 1,
  startedAt: datetime('2026-01-01T02:00:00Z'), finishedAt: datetime('2026-01-01T02:00:05Z'),
  settings: '{"k":"3"}', cutShort: true, nodes: 9, hyperedges: 11, pins: 22, rank: 2, merged: 0, skipped: 0,
  communities: 1, bestValue: 5.0})
CREATE (:DensePastCommunity {job: 'rings', id: '00000000000000aa', runId: 'run-1', rank: 1, size: 2, value: 5.0,
  density: 2.5, algorithm: 'stars', firstSeen: datetime('2026-01-01T02:00:05Z'), joined: 2, left: 0,
  memberKeys: ['a', 'b'], nodeLabel: 'Account', nodeKey: 'key'})-[:FOUND_BY]->(first)

CREATE (second:DenseRun {job: 'rings', runId: 'run-2', schemaVersion: 1, sequence: 2,
  startedAt: datetime('2026-01-02T02:00:00Z'), finishedAt: datetime('2026-01-02T02:00:07Z'),
  settings: '{"k":"3"}', cutShort: false, nodes: 9, hyperedges: 12, pins: 24, rank: 2, merged: 3, skipped: 1,
  communities: 2, bestValue: 9.0})
CREATE (ring:DenseCommunity {job: 'rings', id: '00000000000000aa', runId: 'run-2', rank: 1, size: 3, value: 9.0,
  density: 3.0, algorithm: 'stars', upperBound: 9.0, optimal: true, firstSeen: datetime('2026-01-01T02:00:05Z'),
  joined: 1, left: 0, memberKeys: ['a', 'b', 'c'], nodeLabel: 'Account', nodeKey: 'key'})-[:FOUND_BY]->(second)
// The user gave a its label. The user deleted the community of d.
CREATE (a)-[:IN_DENSE_COMMUNITY {contribution: 6.0, memberLabel: 'Flagged', ownsLabel: false}]->(ring),
  (b)-[:IN_DENSE_COMMUNITY {contribution: 6.0, memberLabel: 'Flagged', ownsLabel: true}]->(ring),
  (c)-[:IN_DENSE_COMMUNITY {contribution: 6.0, memberLabel: 'Flagged', ownsLabel: true}]->(ring)
CREATE (:DenseResult {job: 'rings', runId: 'run-2', schemaVersion: 1, nodeKey: 'key',
  addedLabels: ['Flagged', 'Flagged', 'Flagged'], addedToNodes: [elementId(b), elementId(c), elementId(d)],
  addedToStamps: ['b', 'c', 'd']})

CREATE (:DenseRetiredCommunity {job: 'rings', id: '00000000000000bb', runId: 'run-0', rank: 2, size: 2, value: 1.0,
  density: 0.5, algorithm: 'peeling', firstSeen: datetime('2025-12-31T02:00:05Z'), joined: 2, left: 0,
  memberKeys: ['f', 'g'], nodeLabel: 'Account', nodeKey: 'key',
  retiredAt: datetime('2026-01-01T02:00:05Z'), retiredFrom: 'DenseCommunity', note: 'cleared'})
CREATE (:DenseRetiredHistory {job: 'rings', runId: 'run-0', schemaVersion: 1, sequence: 0,
  retiredAt: datetime('2026-01-02T02:00:07Z'), retiredFrom: 'DenseRun'})
CREATE (:DenseLease {job: 'rings', token: 'crashed', runId: 'run-3', holder: 'node-7:41',
  acquiredAt: datetime('2026-01-03T02:00:00Z'), expiresAt: datetime('2026-01-03T02:01:00Z')})

CREATE (north:DenseRun {job: 'other', partition: 'north', runId: 'run-9', schemaVersion: 1, sequence: 1,
  startedAt: datetime('2026-01-02T03:00:00Z'), finishedAt: datetime('2026-01-02T03:00:01Z'),
  settings: '{}', cutShort: false, nodes: 2, hyperedges: 1, pins: 2, rank: 2, merged: 0, skipped: 0,
  communities: 1, bestValue: 1.0})
CREATE (pair:DenseCommunity {job: 'other', partition: 'north', id: '00000000000000cc', runId: 'run-9', rank: 1, size: 2,
  value: 1.0, density: 0.5, algorithm: 'stars', firstSeen: datetime('2026-01-02T03:00:01Z'), joined: 2, left: 0,
  memberKeys: ['h', 'i'], nodeLabel: 'Account', nodeKey: 'key'})-[:FOUND_BY]->(north)
CREATE (h)-[:IN_DENSE_COMMUNITY {contribution: 1.0, memberLabel: 'DenseMember', ownsLabel: true}]->(pair),
  (i)-[:IN_DENSE_COMMUNITY {contribution: 1.0, memberLabel: 'DenseMember', ownsLabel: true}]->(pair)
CREATE (:DenseResult {job: 'other', partition: 'north', runId: 'run-9', schemaVersion: 1, nodeKey: 'key',
  addedLabels: ['DenseMember', 'DenseMember'], addedToNodes: [elementId(h), elementId(i)], addedToStamps: ['h', 'i']})
