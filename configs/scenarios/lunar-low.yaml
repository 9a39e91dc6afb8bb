description: A circular polar orbit, 100 km above the Moon.
epoch: 2027-03-20T00:00:00 TDB
duration: 2d
centre: moon
# The elements are on ICRF axes. With the node on the x axis, the plane holds the Moon's pole to 2°.
orbit: { smaKm: 1837.4, incDeg: 113.4, raanDeg: 0 }
estimate: { positionErrorKm: 5, velocityErrorKmS: 0.0035 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715]
# For a real mission, give a GRAIL field: { gravityDegree: 50, gravityFile: grgm900c.gfc }.
forces: { gravityDegree: 4, bodies: [earth, sun] }
