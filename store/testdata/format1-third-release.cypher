// What commit e12b946 stores after two nights with a known case and --write-property. Between them,
// analysts dismissed efg and confirmed hij, d joined abc, klm and nop merged, and qrs ended.
// Only the run ids and the times differ from what it wrote: the job forgets old groups, so the nights
// are the last two. Every release must read this, so never change it.
WITH datetime() - duration('P2D') AS firstNight, datetime() - duration('P1D') AS secondNight
CREATE (a:Account:DenseMember {fraud: true, key: 'a', ring: 'd6c70fe2fe0639ed'})
CREATE (b:Account:DenseMember {key: 'b', ring: 'd6c70fe2fe0639ed'})
CREATE (c:Account:DenseMember {key: 'c', ring: 'd6c70fe2fe0639ed'})
CREATE (d:Account:DenseMember {key: 'd', ring: 'd6c70fe2fe0639ed'})
CREATE (e:Account {key: 'e'})
CREATE (f:Account {key: 'f'})
CREATE (g:Account {key: 'g'})
CREATE (h:Account:DenseMember {key: 'h', ring: '86de60812b1fa892'})
CREATE (i:Account:DenseMember {key: 'i', ring: '86de60812b1fa892'})
CREATE (j:Account:DenseMember {key: 'j', ring: '86de60812b1fa892'})
CREATE (k:Account:DenseMember {key: 'k', ring: 'c8cf3f13fa5a8feb'})
CREATE (l:Account:DenseMember {key: 'l', ring: 'c8cf3f13fa5a8feb'})
CREATE (m:Account:DenseMember {key: 'm', ring: 'c8cf3f13fa5a8feb'})
CREATE (n:Account:DenseMember {key: 'n', ring: 'c8cf3f13fa5a8feb'})
CREATE (o:Account:DenseMember {key: 'o', ring: 'c8cf3f13fa5a8feb'})
CREATE (p:Account:DenseMember {key: 'p', ring: 'c8cf3f13fa5a8feb'})
CREATE (q:Account {key: 'q'})
CREATE (r:Account {key: 'r'})
CREATE (s:Account {key: 's'})
CREATE (abcd:DenseCommunity {algorithm: 'local', atLimit: false, change: 'changed', continues: ['d6c70fe2fe0639ed'],
  coreKeys: ['a', 'b', 'c', 'd'], coreSize: 4, densejobProperties: ['algorithm', 'atLimit', 'change', 'continues', 'coreKeys',
  'coreSize', 'density', 'firstSeen', 'id', 'job', 'joined', 'joinedKeys', 'known', 'lastSeen', 'left', 'lift', 'memberKeys',
  'nodeKey', 'nodeLabel', 'rank', 'rankedBy', 'reasons', 'risk', 'runId', 'significant', 'size', 'surprise', 'value',
  'writeProperty'], density: 1.5, firstSeen: firstNight, id: 'd6c70fe2fe0639ed', job: 'rings',
  joined: 1, joinedKeys: ['d'], known: 1, lastSeen: secondNight, left: 0, lift: 4.5,
  memberKeys: ['a', 'b', 'c', 'd'], nodeKey: 'key', nodeLabel: 'Account', rank: 1, rankedBy: 'surprise',
  reasons: ['holds the known case a'], risk: 1.3213146924972534, runId: 'run-2', significant: false,
  size: 4, surprise: 4.56641534103368, value: 6.0, writeProperty: 'ring'})
CREATE (klmnop:DenseCommunity {algorithm: 'start', atLimit: false, change: 'changed', continues: ['c8cf3f13fa5a8feb',
  '7301d36a0704eb43'], coreKeys: ['k', 'l', 'm', 'n', 'o', 'p'], coreSize: 6, densejobProperties: ['algorithm', 'atLimit',
  'change', 'continues', 'coreKeys', 'coreSize', 'density', 'firstSeen', 'id', 'job', 'joined', 'joinedKeys', 'known', 'lastSeen',
  'left', 'lift', 'memberKeys', 'nodeKey', 'nodeLabel', 'rank', 'rankedBy', 'reasons', 'risk', 'runId', 'significant', 'size',
  'surprise', 'value', 'writeProperty'], density: 2.5, firstSeen: firstNight,
  id: 'c8cf3f13fa5a8feb', job: 'rings', joined: 3, joinedKeys: ['n', 'o', 'p'], known: 0,
  lastSeen: secondNight, left: 0, lift: 1.8, memberKeys: ['k', 'l', 'm', 'n', 'o', 'p'],
  nodeKey: 'key', nodeLabel: 'Account', rank: 2, rankedBy: 'surprise', reasons: ['no known case is near, and no trait stands out'],
  risk: 0.5117106437683105, runId: 'run-2', significant: false, size: 6, surprise: 4.45441818296551,
  value: 15.0, writeProperty: 'ring'})
CREATE (hij:DenseCommunity:DenseConfirmed {algorithm: 'local', atLimit: false, change: 'same', continues: ['86de60812b1fa892'],
  coreKeys: ['h', 'i', 'j'], coreSize: 3, densejobProperties: ['algorithm', 'atLimit', 'change', 'continues', 'coreKeys',
  'coreSize', 'density', 'firstSeen', 'id', 'job', 'joined', 'known', 'lastSeen', 'left', 'lift', 'memberKeys', 'nodeKey',
  'nodeLabel', 'rank', 'rankedBy', 'reasons', 'review', 'reviewedAs', 'reviewedKeys', 'risk', 'runId', 'significant', 'size',
  'surprise', 'value', 'writeProperty'], density: 1.0, firstSeen: firstNight,
  id: '86de60812b1fa892', job: 'rings', joined: 0, known: 3, lastSeen: secondNight, left: 0,
  lift: 9.0, memberKeys: ['h', 'i', 'j'], nodeKey: 'key', nodeLabel: 'Account', rank: 3, rankedBy: 'surprise',
  reasons: ['holds 3 known cases (h, i and j)'], review: 'confirmed', reviewedAs: 'confirmed', reviewedKeys: ['h', 'i', 'j'],
  risk: 0.0, runId: 'run-2', significant: false, size: 3, surprise: 3.5810304853752637, value: 3.0,
  writeProperty: 'ring'})
CREATE (efg:DenseDismissed:DenseRetiredCommunity {algorithm: 'local', atLimit: false, change: 'new', continues: [], coreKeys: ['e',
  'f', 'g'], coreSize: 3, densejobProperties: ['algorithm', 'atLimit', 'change', 'continues', 'coreKeys', 'coreSize', 'density',
  'firstSeen', 'id', 'job', 'joined', 'known', 'lastSeen', 'left', 'lift', 'memberKeys', 'nodeKey', 'nodeLabel', 'rank',
  'rankedBy', 'reasons', 'retiredAt', 'retiredFrom', 'review', 'reviewedAs', 'reviewedKeys', 'risk', 'runId', 'significant',
  'size', 'standing', 'surprise', 'value', 'writeProperty'], density: 1.0, firstSeen: firstNight,
  id: '1c0d41a593b3e9b4', job: 'rings', joined: 3, known: 0, lastSeen: secondNight, left: 0,
  lift: 6.0, memberKeys: ['e', 'f', 'g'], nodeKey: 'key', nodeLabel: 'Account', note: 'an office', rank: 2, rankedBy: 'surprise',
  reasons: ['no known case is near, and no trait stands out'], retiredAt: secondNight,
  retiredFrom: 'DenseCommunity', review: 'dismissed', reviewedAs: 'dismissed', reviewedKeys: ['e', 'f', 'g'],
  risk: 0.42710772156715393, runId: 'run-1', significant: false, size: 3, standing: 'waiting',
  surprise: 2.968309370672274, value: 3.0, writeProperty: 'ring'})
CREATE (nop:DenseDormantCommunity {algorithm: 'clustering', atLimit: false, change: 'new', continues: [], coreKeys: ['n', 'o',
  'p'], coreSize: 3, densejobProperties: ['algorithm', 'atLimit', 'change', 'continues', 'coreKeys', 'coreSize', 'density',
  'firstSeen', 'id', 'job', 'joined', 'known', 'lastSeen', 'left', 'lift', 'memberKeys', 'nodeKey', 'nodeLabel', 'rank',
  'rankedBy', 'reasons', 'retiredAt', 'retiredFrom', 'risk', 'runId', 'significant', 'size', 'standing', 'surprise', 'value',
  'writeProperty'], density: 1.0, firstSeen: firstNight, id: '7301d36a0704eb43', job: 'rings',
  joined: 3, known: 0, lastSeen: secondNight, left: 0, lift: 6.0, memberKeys: ['n', 'o', 'p'],
  nodeKey: 'key', nodeLabel: 'Account', rank: 5, rankedBy: 'surprise', reasons: ['no known case is near, and no trait stands out'],
  retiredAt: secondNight, retiredFrom: 'DenseCommunity', risk: 0.42710772156715393,
  runId: 'run-1', significant: false, size: 3, standing: 'superseded', surprise: 2.968309370672274,
  value: 3.0, writeProperty: 'ring'})
CREATE (qrs:DenseDormantCommunity {algorithm: 'local', atLimit: false, change: 'new', continues: [], coreKeys: ['q', 'r', 's'],
  coreSize: 3, densejobProperties: ['algorithm', 'atLimit', 'change', 'continues', 'coreKeys', 'coreSize', 'density', 'firstSeen',
  'id', 'job', 'joined', 'known', 'lastSeen', 'left', 'lift', 'memberKeys', 'nodeKey', 'nodeLabel', 'rank', 'rankedBy', 'reasons',
  'retiredAt', 'retiredFrom', 'risk', 'runId', 'significant', 'size', 'standing', 'surprise', 'value', 'writeProperty'],
  density: 1.0, firstSeen: firstNight, id: '53baf548fe4cab9b', job: 'rings', joined: 3, known: 0,
  lastSeen: secondNight, left: 0, lift: 6.0, memberKeys: ['q', 'r', 's'], nodeKey: 'key',
  nodeLabel: 'Account', rank: 6, rankedBy: 'surprise', reasons: ['no known case is near, and no trait stands out'],
  retiredAt: secondNight, retiredFrom: 'DenseCommunity', risk: 0.42710772156715393,
  runId: 'run-1', significant: false, size: 3, standing: 'ended', surprise: 2.968309370672274,
  value: 3.0, writeProperty: 'ring'})
CREATE (result:DenseResult {addedLabels: ['DenseMember', 'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember',
  'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember', 'DenseMember'],
  addedToNodes: [elementId(a), elementId(b), elementId(c), elementId(d), elementId(k), elementId(l), elementId(m), elementId(n),
  elementId(o), elementId(p), elementId(h), elementId(i), elementId(j)], addedToStamps: ['a', 'b', 'c', 'd', 'k', 'l', 'm', 'n',
  'o', 'p', 'h', 'i', 'j'], densejobProperties: ['addedLabels', 'addedToNodes', 'addedToStamps', 'job', 'nodeKey', 'nodeLabel',
  'runId', 'schemaVersion', 'writeProperty', 'writtenIds', 'writtenToStamps'], job: 'rings', nodeKey: 'key', nodeLabel: 'Account',
  runId: 'run-2', schemaVersion: 1, writeProperty: 'ring', writtenIds: ['d6c70fe2fe0639ed',
  'c8cf3f13fa5a8feb', '86de60812b1fa892'], writtenToStamps: ['a', 'b', 'c', 'd', 'k', 'l', 'm', 'n', 'o', 'p', 'h', 'i', 'j']})
CREATE (run:DenseRun {bestSurprise: 4.56641534103368, bestValue: 6.0, communities: 3, cutShort: false,
  densejobProperties: ['bestSurprise', 'bestValue', 'communities', 'cutShort', 'finishedAt', 'hyperedges', 'informative', 'job',
  'knownCases', 'learning', 'merged', 'nodes', 'pins', 'rank', 'rankedBy', 'runId', 'schemaVersion', 'sequence', 'settings',
  'significantCommunities', 'skipped', 'startedAt', 'suspects'], finishedAt: secondNight,
  hyperedges: 27, informative: false, job: 'rings', knownCases: 4,
  learning: '{"cases":4,"harmless":3,"missing":0,"held_back":0,"found":0,"chance":0,"informative":false,"weights":[{"name":"nearness","value":0.7},{"name":"known_fellows","value":0},{"name":"links","value":0},{"name":"link_size","value":0},{"name":"in_group","value":0},{"name":"group_size","value":0},{"name":"group_odd_size","value":0},{"name":"group_surprise","value":0},{"name":"group_links","value":0},{"name":"group_density","value":0},{"name":"group_closure","value":0},{"name":"group_weight","value":0}]}',
  merged: 0, nodes: 16, pins: 54, rank: 2, rankedBy: 'surprise', runId: 'run-2', schemaVersion: 1,
  sequence: 2,
  settings: '{"algorithm":"best","connectivity":"connected","duplicates":"sum","effort":"fast","invalid-weights":"error","job":"rings","k":"20","keep-runs":"0","known":"n.fraud","label":"DenseMember","learn":"true","lease":"60s","node-key":"key","node-label":"Account","objective":"whole","power":"2","relationship":"PAID","score":"surprise","seed":"0","shard":"0/1","suspects":"2","top":"6","write-property":"ring"}',
  significantCommunities: 0, skipped: 0, startedAt: secondNight, suspects: 2})
CREATE (suspectB:DenseSuspect {cases: ['a'], community: 'd6c70fe2fe0639ed', densejobProperties: ['cases', 'community', 'firstSeen',
  'job', 'key', 'new', 'nodeKey', 'nodeLabel', 'rank', 'reasons', 'risk', 'runId'],
  firstSeen: firstNight, job: 'rings', key: 'b', new: false, nodeKey: 'key', nodeLabel: 'Account',
  note: 'called', rank: 1, reasons: ['linked directly to the known case a', 'in a group with a known case'],
  risk: 1.3213146924972534, runId: 'run-2'})
CREATE (suspectC:DenseSuspect {cases: ['a'], community: 'd6c70fe2fe0639ed', densejobProperties: ['cases', 'community', 'firstSeen',
  'job', 'key', 'new', 'nodeKey', 'nodeLabel', 'rank', 'reasons', 'risk', 'runId'],
  firstSeen: firstNight, job: 'rings', key: 'c', new: false, nodeKey: 'key', nodeLabel: 'Account',
  rank: 2, reasons: ['linked directly to the known case a', 'in a group with a known case'], risk: 1.3213146924972534,
  runId: 'run-2'})
CREATE (klmnop)-[:CONTINUES {runId: 'run-2'}]->(nop)
CREATE (abcd)-[:FOUND_BY]->(run)
CREATE (klmnop)-[:FOUND_BY]->(run)
CREATE (hij)-[:FOUND_BY]->(run)
CREATE (b)-[:IS_DENSE_SUSPECT]->(suspectB)
CREATE (c)-[:IS_DENSE_SUSPECT]->(suspectC)
FOREACH (member IN [a, b, c, d] | CREATE (member)-[:IN_DENSE_COMMUNITY
  {contribution: 3.0, core: true, memberLabel: 'DenseMember', ownsCore: true, ownsLabel: true}]->(abcd))
FOREACH (member IN [h, i, j] | CREATE (member)-[:IN_DENSE_COMMUNITY
  {contribution: 2.0, core: true, memberLabel: 'DenseMember', ownsCore: true, ownsLabel: true}]->(hij))
FOREACH (member IN [k, l, m, n, o, p] | CREATE (member)-[:IN_DENSE_COMMUNITY
  {contribution: 5.0, core: true, memberLabel: 'DenseMember', ownsCore: true, ownsLabel: true}]->(klmnop))
