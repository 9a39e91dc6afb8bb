description: One revolution of the southern 9:2 near-rectilinear halo orbit, 3,400 to 71,000 km from the Moon's centre.
epoch: 2027-08-10T00:00:00 TDB
duration: 7d
centre: moon
# At apolune. Under these forces it keeps to the halo for eight revolutions without a burn.
orbit:
  positionKm: [-2454.889, 22066.726, -67685.103]
  velocityKmS: [-0.061550106, 0.0277343, 0.033009702]
estimate: { positionErrorKm: 35, velocityErrorKmS: 0.00035 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715]
forces: { gravityDegree: 4, bodies: [earth, sun] }
