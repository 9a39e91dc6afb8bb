description: The board restarts its counter, and says when it did.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: boardReset, at: 12h }
expect:
  events:
    - { code: boardReset, severity: warning, after: 12h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
