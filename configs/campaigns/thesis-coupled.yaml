description: Five Kepler elements at three values each, as in Yu (2015), section 6.3. Of the 243 orbits, 189 clear the Earth.
scenario: thesis-geo
sweep:
  orbit.smaKm: [6678, 18504.7, 42158]
  orbit.ecc: [0, 0.3, 0.6]
  orbit.incDeg: [0, 90, 180]
  orbit.aopDeg: [0, 180, 360]
  orbit.raanDeg: [0, 180, 360]
