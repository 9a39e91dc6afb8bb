description: The geostationary case from a start 5,000 km and 200 m/s off, which the flight software must search.
epoch: 2017-02-25T00:00:00Z
duration: 3d
orbit: { smaKm: 42158 }
estimate: { positionErrorKm: 5000, velocityErrorKmS: 0.2 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715]
forces: { gravityDegree: 30 }
