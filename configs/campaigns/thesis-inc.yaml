description: Inclination from 0° to 180° at the geostationary radius, as in Yu (2015), section 6.2.
scenario: thesis-geo
sweep:
  orbit.incDeg: { from: 0, to: 180, step: 15 }
seeds: 5
