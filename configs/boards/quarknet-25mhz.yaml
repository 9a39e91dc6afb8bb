# QuarkNet cosmic ray DAQ with a 25 MHz clock, which wraps every 172 s. Layout from the QuarkNet e-Lab's data page.
# Board 6148 is one such. For the 41.667 MHz clock, use quarknet.
name: QuarkNet (25 MHz)
baud: 115200
detectors: 4
lines:
  example: 5A3C01F2 A4 00 00 00 00 00 00 00 59D0AB10 120000.000 250217 A 07 0 +0000
  minColumns: 16
  # ST and DS lines are the board's status and scalers.
  skip: ['#', '*', 'ST ', 'DS ']
  remarks: true
# An edge is timed to a 32nd of the clock.
time: { column: 1, radix: 16, unitS: 40e-9, tickS: 1.25e-9, counterBits: 32 }
edges: { columns: [2, 4, 6, 8], validBit: 5, startBit: 7 }
gps: { counter: 10, clock: 11, date: 12, status: 13, delayMs: 16 }
