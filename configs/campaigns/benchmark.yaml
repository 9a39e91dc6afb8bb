description: Four orbits under an ideal and a realistic sky, and four faults. With --flight, yours flies beside xnav's.
scenario: thesis-geo
set: { duration: 2d }
compare: true
seeds: 3
# Realistic: as in sextant-iss, with year-old timing models, a quartz clock and a changing background.
cases:
  - { description: 'Geostationary, ideal' }
  - { description: 'Geostationary, realistic', modelAge: 365d, detector.oscillator: uso, background: changing }
  - { description: 'Low orbit at 51.6°, ideal', orbit: { smaKm: 6778, incDeg: 51.6 } }
  - description: Low orbit at 51.6°, realistic
    orbit: { smaKm: 6778, incDeg: 51.6 }
    modelAge: 365d
    detector.oscillator: uso
    background: changing
  - { description: 'Medium orbit, ideal', orbit: { smaKm: 26560, incDeg: 55 } }
  - description: Medium orbit, realistic
    orbit: { smaKm: 26560, incDeg: 55 }
    modelAge: 365d
    detector.oscillator: uso
    background: changing
  - { description: 'Molniya, ideal', orbit: { smaKm: 26600, ecc: 0.72, incDeg: 63.4, aopDeg: 270 } }
  - description: Molniya, realistic
    orbit: { smaKm: 26600, ecc: 0.72, incDeg: 63.4, aopDeg: 270 }
    modelAge: 365d
    detector.oscillator: uso
    background: changing
  - { description: 'A link outage of 3 h', faults: [{ kind: linkOutage, at: 12h, for: 3h }] }
  - { description: 'A background flare', faults: [{ kind: backgroundFlare, at: 12h, for: 3h, factor: 30 }] }
  - { description: 'A glitch', faults: [{ kind: glitch, at: 12h, pulsar: B1821-24, frequencyStep: 3.0e-9 }] }
  - { description: 'An unannounced 1 m/s', faults: [{ kind: manoeuvre, at: 12h, inTrackKmS: 0.001 }] }
