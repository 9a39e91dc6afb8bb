description: A 200 cm² detector in low orbit that also uses the Crab, on a 15-day-old model of it and a chip-scale atomic clock.
epoch: 2017-02-25T00:00:00Z
duration: 3d
# Three days of the Crab are 200 million photons.
level: measurement
orbit: { smaKm: 6878, incDeg: 51.6 }
estimate: { positionErrorKm: 5, velocityErrorKmS: 0.005 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715, { name: B0531+21, modelAge: 15d }]
modelAge: 365d
detector: { areaCm2: 200, oscillator: csac }
background: changing
expect:
  noEvents: [divergence, navigationLost]
  maxLastDayMeanKm: 15
