// What reviewing and learning add to format version 1, to be run after the other files of
// that version. Every release must read it, so add to this file, but change nothing.
WITH {job: 'loop', runId: 'run-9', size: 2, rank: 1, memberKeys: ['x', 'y'], nodeLabel: 'Account', nodeKey: 'key', lastSeen: datetime('2026-12-01T02:00:00Z'),
  change: 'changed', continues: ['00000000000000f1'], joinedKeys: ['y'], leftKeys: ['z'], joinedNames: ['Y'], leftNames: ['Z'],
  review: 'dismissed', reviewedAs: 'dismissed', reviewedKeys: ['x', 'y'], standing: 'waiting', memberStamps: ['1[]', '2[]'], writeProperty: 'ring',
  atLimit: false, coreSize: 2, coreKeys: ['x', 'y'], risk: 2.5, known: 1, reasons: ['holds the known case x'], id: '00000000000000f1'} AS own
WITH own {.*, densejobProperties: keys(own)} AS community, {
  job: 'loop', partition: 'north', runId: 'run-9', rank: 1, key: 'y', risk: 2.5, new: true, community: '00000000000000f1', reasons: ['near x'], cases: ['x'],
  firstSeen: datetime('2026-12-01T02:00:00Z'), nodeLabel: 'Account', nodeKey: 'key'} AS suspect
CREATE (now:DenseCommunity)-[:CONTINUES {runId: 'run-9'}]->(earlier:DenseDormantCommunity), (past:DensePastCommunity), (s:DenseSuspect),
  (:Account {key: 'x'})-[:IN_DENSE_COMMUNITY {contribution: 1.0, memberLabel: 'Loop', ownsLabel: false, core: true, ownsCore: true}]->(now),
  (:Account {key: 'y', ring: '00000000000000f1'})-[:IS_DENSE_SUSPECT]->(s)
SET now = community, past = community, earlier = community, s = suspect {.*, densejobProperties: keys(suspect)},
  earlier += {id: '00000000000000f0', retiredAt: datetime('2026-12-01T02:00:00Z'), retiredFrom: 'DenseCommunity'}
FOREACH (own IN [{job: 'loop', runId: 'run-9', schemaVersion: 1, sequence: 1, knownCases: 1, informative: false, suspects: 1, learning: '{"cases":1}'}] |
  CREATE (run:DenseRun) SET run = own {.*, densejobProperties: keys(own)})
FOREACH (own IN [{job: 'loop', runId: 'run-9', schemaVersion: 1, nodeLabel: 'Account', nodeKey: 'key', addedLabels: [], addedToNodes: [], addedToStamps: [],
  writeProperty: 'ring', writtenIds: ['00000000000000f1'], writtenToStamps: ['y']}] | CREATE (h:DenseResult) SET h = own {.*, densejobProperties: keys(own)})
