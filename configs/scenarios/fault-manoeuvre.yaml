description: An unannounced 1 m/s along the track.
epoch: 2017-02-25T00:00:00Z
duration: 2d
orbit: { smaKm: 42158 }
faults:
  - { kind: manoeuvre, at: 12h, inTrackKmS: 0.001 }
expect:
  events:
    - { code: divergence, after: 12h }
    - { code: orbitCorrected, after: 12h }
    - { code: recovered, after: 12h }
  maxFinalErrorKm: 10
  minAccepted: 500
  maxMisleading: 2h
  maxSunEntries: 0
