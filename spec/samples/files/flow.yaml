# Uploads: each reading once, in batches of a bounded weight, at the pace that the server allows.
- type: dedupe
  id: repeats
  active: true
  within: 5m
  keyBy: [device, seq]
  capacity: 100000
  atComplete: flush
  atError: discard
  ifInvalid: drop
- type: delay
  delay: 1s
  keyBy: device
  maxWait: 10s
- type: batch
  id: uploads
  active: true
  size: 50
  maxWait: 5s
  weightOf: bytes
  maxWeight: 64000
  closeBefore: { field: kind, eq: start }
  closeAfter: { field: kind, in: [stop, fault] }
  keyBy: device
  aggregate: { op: sum, field: bytes }
  capacity: 100000
  atComplete: flush
  atError: discard
  ifInvalid: drop
- type: rateLimit
  id: pace
  active: true
  limit: 10
  per: 1s
  keyBy: device
  overflow: dropOldest
  capacity: 1000
  atComplete: wait
  atError: flush
  ifInvalid: drop
