# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, table 3.4.
version: 1
pulsar: J0437-4715
source: 'stand-in: widths scaled to give the timing accuracy of Yu (2015) table 3.4'
pulsedRateCps: 0.283
backgroundRateCps: 0.62
dwellS: 600
components:
  - { phase: 0, sigma: 0.10466, weight: 0.8 }
  - { phase: 0.25, sigma: 0.14272, weight: 0.2 }
