# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, by its rule: long enough for 20 µs, up to 1800 s.
version: 1
pulsar: J2214+3000
source: 'stand-in: one broad peak'
pulsedRateCps: 0.029
backgroundRateCps: 0.26
dwellS: 1800
components:
  - { phase: 0, sigma: 0.15, weight: 1 }
