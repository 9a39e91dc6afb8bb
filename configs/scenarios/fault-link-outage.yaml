description: The board's cable is out for three hours.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: linkOutage, at: 12h, for: 3h }
expect:
  events:
    - { code: framesLost, after: 12h }
    - { code: dataGap, severity: warning, after: 12h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
