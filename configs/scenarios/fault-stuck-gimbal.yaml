description: The gimbal jams for four hours.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: stuckGimbal, at: 15h, for: 4h }
expect:
  events:
    - { code: gimbalStuck, severity: alarm, after: 15h }
    - { code: gimbalRecovered, after: 19h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
