// The optional properties of format version 1 that format1.cypher lacks, to be
// run after it. Every release must read them, so add to this file, but change nothing.
CREATE (user:User:DenseMember {id: 4}), (product:Product:DenseMember {shop: 'x', sku: 4})
CREATE (both:DenseCommunity {job: 'ratings', id: '00000000000000dd', runId: 'run-5', rank: 1, size: 2, value: 1.0,
  density: 0.5, algorithm: 'stars', firstSeen: datetime('2026-01-02T04:00:01Z'), joined: 2, left: 0,
  memberKeys: ['User:4', 'Product:x|4'], nodeLabels: ['User', 'Product'], nodeKeys: ['User:id', 'Product:shop', 'Product:sku']})
CREATE (:DenseResult {job: 'ratings', runId: 'run-5', schemaVersion: 1,
  nodeLabels: ['User', 'Product'], nodeKeys: ['User:id', 'Product:shop', 'Product:sku'],
  addedLabels: ['DenseMember', 'DenseMember'], addedToNodes: [elementId(user), elementId(product)],
  addedToStamps: ['User:4', 'Product:x|4']})
CREATE (:DenseResult {job: 'tenants', partition: 'west', runId: 'run-6', schemaVersion: 1,
  nodeLabel: 'Account', nodeKey: 'key', partitionBy: 'tenant', addedLabels: [], addedToNodes: [], addedToStamps: []})
CREATE (:DenseRun {job: 'odd', runId: 'run-7', schemaVersion: 1, sequence: 1, rankedBy: 'surprise', significantCommunities: 1, bestSurprise: 7.5})
FOREACH (label IN ['DenseCommunity', 'DensePastCommunity'] |
  CREATE (:$(label) {job: 'odd', id: '00000000000000ee', runId: 'run-7', rankedBy: 'surprise', lift: 40.0, surprise: 7.5, significant: true,
    evidence: ['d1'], evidenceKinds: ['Device'], evidenceWeights: [1.0], evidenceSizes: [3], evidenceInside: [2]})
  CREATE (:$(label) {job: 'hubs', id: '00000000000000ff', runId: 'run-8', rankedBy: 'value', reweight: ['hubs'], upperBound: 9.0, optimal: false}))
