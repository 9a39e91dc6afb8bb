description: The geostationary case of Yu (2015), section 6.1.
scenario: thesis-geo
seeds: 20
runReports: true
