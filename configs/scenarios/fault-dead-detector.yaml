description: The detector dies for good, and the flight software must go safe.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: deadDetector, at: 12h }
expect:
  events:
    - { code: detectorSilent, severity: alarm, after: 12h, before: 13h }
    - { code: navigationLost, severity: alarm, after: 12h }
  maxFinalErrorKm: 10
  orSafe: true
  minAccepted: 120
  maxMisleading: 0s
  maxSunEntries: 0
