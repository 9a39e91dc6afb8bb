# CosmicWatch v3X. Layout from import_data.py in spenceraxani/CosmicWatch-Desktop-Muon-Detector-v3X:
# event, seconds, coincidence flag, ADC, mV, dead seconds; then the columns of whichever sensors are fitted, and a name.
# Its jitter and wrap are not published. The ADC has no energy scale, so no energy cut is made.
name: CosmicWatch v3X
baud: 115200
lines:
  example: "1\t0.123456\t0\t512\t33.1\t0.000000\t21.0\t101325.0\tCosmicWatch"
  separator: auto
  minColumns: 6
count: { column: 1 }
time: { column: 2, unitS: 1, tickS: 1e-6 }
energy: { column: 4 }
