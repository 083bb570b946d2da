- type: session
  gap: 5m
  maxLength: 1h
  keyBy: device
  watermark: key
  forgetAfter: 1d
  emitEarly: 0
- type: temporal
  windowLength: 1h
  keyBy: device
  watermark: previous
  emitEmpty: true
  forgetAfter: 6h
  emitEarly: 1s
- type: calendar
  unit: day
  keyBy: device
  watermark: key
  forgetAfter: 7d
  emitEarly: 1m
