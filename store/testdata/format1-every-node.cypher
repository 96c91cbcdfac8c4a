// What the queue, publishing in steps and a community for every node add to format version 1. A run in
// steps was interrupted here, after b had left its community. Every release must read this, so add to
// this file, but change nothing.
CREATE (a:Account:Placed {key: 'a', group: '00000000000000e1'}), (:Account {key: 'b'}), (:Account {key: 'c'}), (:Account {key: 'd'})
CREATE (c:DenseCommunity {job: 'levels', id: '00000000000000e1', runId: 'run-2', rank: 1, size: 1, value: 1.0, density: 0.5,
  algorithm: 'clustering', memberKeys: ['a'], nodeLabel: 'Account', nodeKey: 'key', writeProperty: 'group',
  firstSeen: datetime('2026-03-01T02:00:00Z'), lastChanged: datetime('2026-03-01T02:00:00Z'), ancestors: ['00000000000000f1'],
  displayName: 'a, b', namedKeys: ['a', 'b'], sharedBy: 1, sharedByAll: 1,
  firstAt: datetime('2026-02-01T00:00:00Z'), lastAt: datetime('2026-02-02T00:00:00Z'),
  earlier: '{"unfinished":"2026-03-02T02:00:00Z","standing":"listed","rank":1,"members":["a","b"],"ancestors":["00000000000000f1"]}',
  densejobProperties: ['algorithm', 'ancestors', 'density', 'displayName', 'earlier', 'firstAt', 'firstSeen', 'id', 'job', 'lastAt',
    'lastChanged', 'memberKeys', 'namedKeys', 'nodeKey', 'nodeLabel', 'rank', 'runId', 'sharedBy', 'sharedByAll', 'size', 'value', 'writeProperty']})
CREATE (p:DenseParentCommunity {job: 'levels', id: '00000000000000f1', level: 1, size: 2, displayName: 'a, b', namedKeys: ['a', 'b'],
  change: 'new', note: 'kept', densejobProperties: ['change', 'displayName', 'id', 'job', 'level', 'namedKeys', 'size']})
CREATE (run:DenseRun {job: 'levels', runId: 'run-2', sequence: 2, schemaVersion: 1, complete: false,
  densejobProperties: ['complete', 'job', 'runId', 'schemaVersion', 'sequence']})
CREATE (:DenseResult {job: 'levels', runId: 'run-1', schemaVersion: 1, nodeLabel: 'Account', nodeKey: 'key', writeProperty: 'group',
  complete: false, unfinishedSince: datetime('2026-03-02T02:00:00Z'), carried: '{"pins":2}', 
  ledger: '{"naming":[{"Label":"Account","Key":["key"]}],"property":"group","entries":[{"id":"00000000000000e1","label":"Placed","stamps":["a","b"]}]}',
  densejobProperties: ['carried', 'complete', 'job', 'ledger', 'nodeKey', 'nodeLabel', 'runId', 'schemaVersion', 'unfinishedSince', 'writeProperty']})
CREATE (a)-[:IN_DENSE_COMMUNITY {memberLabel: 'Placed', ownsLabel: true}]->(c)-[:PART_OF]->(p), (c)-[:FOUND_BY]->(run)
