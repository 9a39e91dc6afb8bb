# PicoQuant PTU files in T2 mode: PicoHarp, HydraHarp, TimeHarp 260 and MultiHarp. Layout from PicoQuant's file demos.
# The file's own header gives the record type and the resolution. Markers are passed over.
name: PicoQuant T2
detectors: 65
records: { header: ptu }
time: { unitS: 1e-12 }
# Input 64 is the sync input. If a detector is on it, copy this file and remove this line.
# For a pulse per second on it, add `ppsDetector: 64`.
ignore: [64]
