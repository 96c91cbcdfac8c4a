// What commit 5a248c6 stores for a job by surprise, with an analyst's notes under names
// that later releases use. Every release must read it, so never change it.
CREATE (a:Account:DenseMember {key: 'a'}), (b:Account:DenseMember {key: 'b'}), (c:Account:DenseMember {key: 'c'})
CREATE (run:DenseRun {job: 'rings', runId: 'run-1', schemaVersion: 1, sequence: 1,
  startedAt: datetime('2026-06-01T02:00:00Z'), finishedAt: datetime('2026-06-01T02:00:05Z'),
  settings: '{"score":"surprise"}', cutShort: false, nodes: 9, hyperedges: 4, pins: 10, rank: 3, merged: 0, skipped: 0,
  communities: 1, bestValue: 1.0, rankedBy: 'surprise', significantCommunities: 1, bestSurprise: 7.5})
CREATE (ring:DenseCommunity {job: 'rings', id: '00000000000000aa', runId: 'run-1', rank: 1, size: 3, value: 1.0, density: 0.33,
  algorithm: 'clustering', firstSeen: datetime('2026-06-01T02:00:05Z'), joined: 3, left: 0,
  memberKeys: ['a', 'b', 'c'], nodeLabel: 'Account', nodeKey: 'key', rankedBy: 'surprise', lift: 40.0, surprise: 7.5, significant: true,
  evidence: ['d1'], evidenceKinds: ['Device'], evidenceWeights: [1.0], evidenceSizes: [3], evidenceInside: [3],
  risk: 'high', review: 'Monday', change: 'grew in May', standing: 'open'})-[:FOUND_BY]->(run)
FOREACH (n IN [a, b, c] | CREATE (n)-[:IN_DENSE_COMMUNITY {contribution: 1.0, memberLabel: 'DenseMember', ownsLabel: true}]->(ring))
CREATE (:DenseResult {job: 'rings', runId: 'run-1', schemaVersion: 1, nodeLabel: 'Account', nodeKey: 'key',
  addedLabels: ['DenseMember', 'DenseMember', 'DenseMember'], addedToNodes: [n IN [a, b, c] | elementId(n)], addedToStamps: ['a', 'b', 'c']})
