description: The best pulsar spins up by 3 parts in 10⁹, so its pulses come 11 µs earlier with every hour.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: glitch, at: 12h, pulsar: B1821-24, frequencyStep: 3.0e-9 }
expect:
  events:
    - { code: timingModelSuspect, pulsar: B1821-24, after: 12h }
  maxFinalErrorKm: 10
  minAccepted: 500
  maxMisleading: 2h
  maxSunEntries: 0
