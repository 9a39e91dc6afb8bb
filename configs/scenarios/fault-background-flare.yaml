description: The background is 30 times higher for three hours.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: backgroundFlare, at: 12h, for: 3h, factor: 30 }
expect:
  events:
    - { code: backgroundHigh, severity: warning, after: 12h }
    - { code: backgroundNormal, after: 15h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
