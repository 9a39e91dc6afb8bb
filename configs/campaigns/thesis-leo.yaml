description: The equatorial orbit at 300 km of Yu (2015), section 6.1.
scenario: thesis-leo
seeds: 20
runReports: true
