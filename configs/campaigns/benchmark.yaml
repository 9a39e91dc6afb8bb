description: Four orbits under an ideal and a realistic sky, and four faults. With --flight, yours flies beside xnav's.
scenario: thesis-geo
set: { duration: 2d }
compare: true
seeds: 3
# Realistic: timing models that are a month old, a free-running clock, and a background that varies.
cases:
  - { description: 'Geostationary, ideal' }
  - { description: 'Geostationary, realistic', modelAge: 30d, detector.oscillator: rubidium, background: changing }
  - { description: 'Low orbit at 51.6°, ideal', orbit: { smaKm: 6778, incDeg: 51.6 } }
  - description: Low orbit at 51.6°, realistic
    orbit: { smaKm: 6778, incDeg: 51.6 }
    modelAge: 30d
    detector.oscillator: rubidium
    background: changing
  - { description: 'Medium orbit, ideal', orbit: { smaKm: 26560, incDeg: 55 } }
  - description: Medium orbit, realistic
    orbit: { smaKm: 26560, incDeg: 55 }
    modelAge: 30d
    detector.oscillator: rubidium
    background: changing
  - { description: 'Molniya, ideal', orbit: { smaKm: 26600, ecc: 0.72, incDeg: 63.4, aopDeg: 270 } }
  - description: Molniya, realistic
    orbit: { smaKm: 26600, ecc: 0.72, incDeg: 63.4, aopDeg: 270 }
    modelAge: 30d
    detector.oscillator: rubidium
    background: changing
  - { description: 'A link outage of 3 h', faults: [{ kind: linkOutage, at: 12h, for: 3h }] }
  - { description: 'A background flare', faults: [{ kind: backgroundFlare, at: 12h, for: 3h, factor: 30 }] }
  - { description: 'A glitch', faults: [{ kind: glitch, at: 12h, pulsar: B1821-24, frequencyStep: 3.0e-9 }] }
  - { description: 'An unannounced 1 m/s', faults: [{ kind: manoeuvre, at: 12h, inTrackKmS: 0.001 }] }
