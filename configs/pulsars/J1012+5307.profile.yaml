# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, by its rule: long enough for 20 µs, up to 1800 s.
version: 1
pulsar: J1012+5307
source: 'stand-in: one broad peak'
pulsedRateCps: 0.046
backgroundRateCps: 0.2
dwellS: 1800
components:
  - { phase: 0, sigma: 0.15, weight: 1 }
