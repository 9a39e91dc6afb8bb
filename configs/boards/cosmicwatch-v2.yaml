# CosmicWatch v2. Layout from OLED.ino in spenceraxani/CosmicWatch-Desktop-Muon-Detector-v2:
# event, milliseconds, ADC, mV, dead milliseconds, °C. A millisecond is too coarse to navigate by.
name: CosmicWatch v2
baud: 9600
lines:
  example: 1 54840 675 317.99 10 18.00
  minColumns: 5
  skip: ['#', 'Device ID']
  # It prints its name, and the project's logging script puts the computer's date and time before each line.
  remarks: true
  stamped: true
count: { column: 1 }
time: { column: 2, unitS: 1e-3, counterBits: 32 }
energy: { column: 3 }
