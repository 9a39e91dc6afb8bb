description: The flight process is killed, and carries on from its checkpoint.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: kill, at: 12.25h, process: flight }
expect:
  events:
    - { code: warmRestart }
  maxFinalErrorKm: 5
  minAccepted: 500
  maxMisleading: 0s
  maxSunEntries: 0
