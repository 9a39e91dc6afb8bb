description: NICER on the space station, as in SEXTANT, with year-old timing models, a quartz clock and a changing background.
epoch: 2017-11-09T00:00:00Z
duration: 3d
orbit: { smaKm: 6783, ecc: 0.0004, incDeg: 51.64 }
estimate: { positionErrorKm: 5, velocityErrorKmS: 0.005 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0030+0451, J0437-4715]
modelAge: 365d
detector: { oscillator: uso }
background: changing
forces: { gravityDegree: 30, sunAndMoon: true, drag: { massKg: 420000, areaM2: 1500, cd: 2 } }
# The filter starts with a drag that is a third too high.
filterForces: { gravityDegree: 30, sunAndMoon: true, drag: { massKg: 420000, areaM2: 2000, cd: 2 } }
expect:
  noEvents: [divergence, navigationLost]
  maxLastDayMeanKm: 10
