description: The geostationary case from a start 100 km and 10 m/s off, in a direction drawn from each seed.
scenario: thesis-geo
set:
  estimate: { positionErrorKm: 100, velocityErrorKmS: 0.01 }
seeds: 20
runReports: true
