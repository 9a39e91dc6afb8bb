# Rates: Yu (2015), table 3.1, for NICER. Dwell: the same thesis, by its rule: long enough for 20 µs, up to 1800 s.
version: 1
pulsar: B0531+21
source: 'six Gaussians fitted to an observed 1000-bin X-ray profile'
pulsedRateCps: 660
backgroundRateCps: 13860.2
dwellS: 330
components:
  - { phase: 0.0001, sigma: 0.01084, weight: 0.067 }
  - { phase: 0.9922, sigma: 0.03415, weight: 0.1694 }
  - { phase: 0.0669, sigma: 0.10461, weight: 0.2241 }
  - { phase: 0.4029, sigma: 0.01382, weight: 0.066 }
  - { phase: 0.383, sigma: 0.03221, weight: 0.1462 }
  - { phase: 0.3311, sigma: 0.08149, weight: 0.3273 }
