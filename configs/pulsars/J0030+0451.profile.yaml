# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, by its rule: long enough for 20 µs, up to 1800 s.
version: 1
pulsar: J0030+0451
source: 'stand-in: two broad peaks'
pulsedRateCps: 0.193
backgroundRateCps: 0.2
dwellS: 1800
components:
  - { phase: 0, sigma: 0.12, weight: 0.58 }
  - { phase: 0.48, sigma: 0.11, weight: 0.42 }
