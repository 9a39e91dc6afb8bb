description: One pulsar drifts from its timing model, by 200 µs after a day.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: staleModel, at: 12h, pulsar: B1937+21, afterOneDayUs: 200 }
expect:
  events:
    - { code: timingModelSuspect, pulsar: B1937+21, after: 12h }
  maxFinalErrorKm: 10
  minAccepted: 500
  maxMisleading: 2h
  maxSunEntries: 0
