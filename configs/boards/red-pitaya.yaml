# Red Pitaya MCPHA in list mode, at tcp://HOST:1002. Layout and commands from pha-server.c in
# pavel-demin/red-pitaya-notes at commit 9005f43b; the command codes differ in some other releases.
# For an energy cut, copy this file and add your calibration to `energy`.
name: Red Pitaya MCPHA
detectors: 2
records: { bytes: 16, byteOrder: little }
time: { offset: 0, bytes: 8, unitS: 8e-9, counterBits: 64 }
energy: { offset: 8, bytes: 4, perDetector: true }
# A command is 8 bytes, low byte first: a value in seven, then a code and an input in one hexadecimal digit each.
# Rows: two resets; decimation 4; then for each input positive pulses, a delay of 100, heights from 100 and
# up to 4090, and the longest run; and start.
start: |
  00000000000000 00  00000000000000 10
  04000000000000 20
  00000000000000 30  00000000000000 31
  64000000000000 40  64000000000000 41
  64000000000000 50  64000000000000 51
  FA0F0000000000 60  FA0F0000000000 61
  FFFFFFFFFFFFFF 70  FFFFFFFFFFFFFF 71
  00000000000000 80
