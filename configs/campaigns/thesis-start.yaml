description: Three starts on a low orbit inclined 45°, on which the filter of Yu (2015), section 6.2, converges or diverges.
scenario: thesis-leo
set: { orbit.incDeg: 45 }
cases:
  - { orbit.aopDeg: 0, orbit.raanDeg: 0 }
  - { orbit.aopDeg: 180, orbit.raanDeg: 0 }
  - { orbit.aopDeg: 0, orbit.raanDeg: 180 }
seeds: 20
runReports: true
