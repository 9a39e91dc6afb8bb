description: A month of a probe that is leaving the solar system, 30 AU from the Sun at 14 km/s.
epoch: 2030-01-01T00:00:00 TDB
duration: 30d
level: measurement
centre: sun
orbit: { smaKm: -970000000, ecc: 1.4, incDeg: 25, raanDeg: 5, aopDeg: 160, taDeg: 124.5 }
estimate: { positionErrorKm: 85, velocityErrorKmS: 0.00017 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715, J0030+0451, J0751+1807, J1012+5307, J1024-0719, J2124-3358, J2214+3000]
modelAge: 30d
detector: { oscillator: rubidium }
