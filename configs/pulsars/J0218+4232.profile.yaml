# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, table 3.4.
version: 1
pulsar: J0218+4232
source: 'stand-in: widths scaled to give the timing accuracy of Yu (2015) table 3.4'
pulsedRateCps: 0.082
backgroundRateCps: 0.2
dwellS: 900
components:
  - { phase: 0, sigma: 0.06296, weight: 0.58 }
  - { phase: 0.5, sigma: 0.06296, weight: 0.42 }
