description: Circular equatorial orbits from 300 km up to geostationary, as in Yu (2015), section 6.2.
scenario: thesis-geo
sweep:
  orbit.smaKm: { from: 6678, to: 42158, count: 11 }
seeds: 5
