- type: filter
  id: trouble
  active: true
  where:
    any:
      - { field: status, gte: 500, lt: 600 }
      - all:
          - { field: ms, gt: 250, lte: 9000.5 }
          - { field: zone, in: [007, '7', 7, true] }
          - not: { field: user, is: missing }
      - { field: level, eq: error, ne: '0' }
  ifInvalid: error
  capacity: 1
  atComplete: flush
  atError: discard
- type: temporal
  windowLength: 1m
  aggregate:
    p95: { op: quantile, field: ms, q: 0.95 }
    quartiles: { op: quantile, field: ms, q: [0.25, 0.75] }
    users: { op: distinctCount, field: user }
    pages: { op: top, field: page, n: 3 }
    sent: { op: increase, field: bytes }
    load: { op: timeWeightedMean, field: load }
