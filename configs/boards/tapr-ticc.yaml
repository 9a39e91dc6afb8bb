# TAPR TICC in timestamp mode. Layout from TICC.ino and CHANGES.txt in TAPR/TICC.
# If the counter is set to wrap, copy this file and add `wrapsAt: 100` (or 1000, ...) to `time`.
# With a pulse per second on channel B, add `ppsDetector: 1`.
name: TAPR TICC
baud: 115200
detectors: 2
resolutionS: 60e-12
# The firmware prints A before B, whichever came first.
reorderS: 1
lines:
  example: 12.34567890123 chA
  minColumns: 2
  banner: '# TAPR TICC'
time: { column: 1, unitS: 1, tickS: 1e-11 }
detector: { column: 2, names: [chA, chB] }
