# List files of CAEN's CoMPASS 2, binary or CSV, with or without waveforms. Layout from compass_event_decoder.py in
# legend-exp/legend-daq2lh5. The file's own header says which fields there are.
# For an energy cut, copy this file and add your calibration to `energy`. The calibrated energy is not read.
name: CAEN CoMPASS
detectors: 1024
# A digitiser hands over each channel's events in blocks.
reorderS: 30
records: { header: compass }
lines:
  example: 0;0;97876200000;798;135;0x4000
  separator: auto
  minColumns: 4
  samples: true
  # With the space, so that a spreadsheet's #VALUE! is damage and not a comment.
  skip: ['# ']
time: { column: 3, heading: TIMETAG, unitS: 1e-12 }
module: { column: 1, heading: BOARD, inputs: 64 }
detector: { column: 2, heading: CHANNEL }
energy: { column: 4, heading: ENERGY }
