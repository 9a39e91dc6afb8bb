# qutools quTAG, in its uncompressed binary format. Layout from timetag/ETA.
name: quTAG
detectors: 128
records:
  header: { bytes: 40 }
  bytes: 10
time: { offset: 0, bytes: 8, unitS: 1e-12 }
detector: { offset: 8, bytes: 2 }
