# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, table 3.4.
version: 1
pulsar: B1937+21
source: 'stand-in: widths scaled to give the timing accuracy of Yu (2015) table 3.4'
pulsedRateCps: 0.029
backgroundRateCps: 0.24
dwellS: 1800
components:
  - { phase: 0, sigma: 0.0186, weight: 0.85 }
  - { phase: 0.527, sigma: 0.02583, weight: 0.15 }
