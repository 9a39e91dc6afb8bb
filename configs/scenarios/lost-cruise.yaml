description: A cruise at 1.4 AU from a start 30,000 km and 3 m/s off, with month-old models of all eleven pulsars.
epoch: 2027-10-13T00:00:00 TDB
duration: 7d
level: measurement
centre: sun
orbit:
  positionKm: [201140000, 53560000, 23200000]
  velocityKmS: [-2.2, 21.5, 10.4]
estimate: { positionErrorKm: 30000, velocityErrorKmS: 0.003 }
pulsars:
  [B0531+21, B1937+21, B1821-24, J0218+4232, J0437-4715, J0030+0451, J0751+1807, J1012+5307, J1024-0719, J2124-3358, J2214+3000]
modelAge: 30d
