# Plain CSV: seconds, then optionally keV and a detector number.
# A header such as `detector,time_ms,energy_keV` sets another order, or other units.
name: CSV
detectors: 1024
lines:
  example: 12.345678901,1.5,0
  separator: auto
  header: true
time: { column: 1, unitS: 1, tickS: 1e-9 }
energy: { column: 2, inKev: true, kevPerChannel: 0.01 }
detector: { column: 3 }
