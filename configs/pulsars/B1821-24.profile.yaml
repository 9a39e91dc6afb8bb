# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, table 3.4.
version: 1
pulsar: B1821-24
source: 'stand-in: widths scaled to give the timing accuracy of Yu (2015) table 3.4'
pulsedRateCps: 0.093
backgroundRateCps: 0.22
dwellS: 600
components:
  - { phase: 0, sigma: 0.01279, weight: 0.58 }
  - { phase: 0.548, sigma: 0.02557, weight: 0.42 }
