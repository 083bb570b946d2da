- type: calendar
  unit: hour
  count: 8
  anchor: 2026-01-01T06:00
- type: calendar
  unit: day
  anchor: 2026-01-01 06:00:00
