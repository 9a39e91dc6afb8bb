description: Eccentricity from 0 to 0.8 at the geostationary semi-major axis, as in Yu (2015), section 6.2.
scenario: thesis-geo
sweep:
  orbit.ecc: { from: 0, to: 0.8, step: 0.1 }
seeds: 5
