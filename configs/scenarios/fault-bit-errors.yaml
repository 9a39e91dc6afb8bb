description: One bit in 10,000 from the board is flipped for two hours.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: bitErrors, at: 12h, for: 2h, rate: 0.0001 }
expect:
  events:
    - { code: framesDamaged, after: 12h }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
