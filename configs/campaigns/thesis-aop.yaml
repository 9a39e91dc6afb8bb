description: The argument of perigee of an eccentric, inclined orbit, as in Yu (2015), section 6.2.
scenario: thesis-geo
set: { orbit.ecc: 0.3, orbit.incDeg: 28.5 }
sweep:
  orbit.aopDeg: { from: 0, to: 360, step: 30 }
seeds: 5
