// The names and types of the properties that the queue adds to format version 1. Add to this file, but change nothing.
WITH {job: 'queue', pendingSince: datetime('2026-03-01T02:00:00Z'), caseKeys: ['x'], clearedKeys: ['y'], reviewedCases: ['x'],
  reviewReason: '1 of its members has become a known case', partitionBy: 'tenant'} AS waiting
CREATE (current:DenseCommunity), (past:DensePastCommunity), (dormant:DenseDormantCommunity)
SET current = waiting, past = waiting, dormant = waiting
CREATE (:DenseSuspect {job: 'queue', pendingSince: waiting.pendingSince, namedKeys: ['x'], partitionBy: 'tenant', stamp: '0'})
