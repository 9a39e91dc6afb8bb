description: One frame in five from the board arrives twice for an hour.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: repeatedFrames, at: 12h, for: 1h, share: 0.2 }
expect:
  events:
    - { code: framesRepeated, after: 12h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
