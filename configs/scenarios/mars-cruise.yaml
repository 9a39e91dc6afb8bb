description: 200 days of a transfer from the Earth to Mars, with a correction burn, on timing models that are never renewed.
epoch: 2026-11-11T00:00:00 TDB
duration: 200d
level: measurement
centre: sun
# Ten days after launch, 2.6 million km from the Earth.
orbit:
  positionKm: [97129727, 103050657, 45207838]
  velocityKmS: [-24.486303, 20.067867, 9.312098]
estimate: { positionErrorKm: 85, velocityErrorKmS: 0.00017 }
# Flown exactly, this brings the pass of Mars on day 298 from 101,000 km down to 4,800 km from its centre.
manoeuvres:
  - { at: 30d, radialKmS: 0.001645, inTrackKmS: 0.002801, crossTrackKmS: 0.001728 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715, J0030+0451, J0751+1807, J1012+5307, J1024-0719, J2124-3358, J2214+3000]
modelAge: 30d
detector: { oscillator: rubidium }
