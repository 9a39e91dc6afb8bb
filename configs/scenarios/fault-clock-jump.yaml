description: The board's clock steps by 50 µs, which is 15 km of light travel.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: clockJump, at: 12h, byUs: 50 }
expect:
  events:
    - { code: clockJump, severity: warning, after: 12h }
    - { code: recovered, after: 12h }
  maxFinalErrorKm: 10
  minAccepted: 500
  maxMisleading: 2h
  maxSunEntries: 0
