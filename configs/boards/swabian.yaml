# A Swabian Time Tagger's raw dump, not its compressed .ttbin. Layout from timetag/ETA; no real file has been tried.
name: Swabian Time Tagger
detectors: 1024
records:
  bytes: 16
  # Type 1 is an error, which counts as damage. Types 2 and 3 begin and end an overflow of the buffer.
  types:
    - { when: { offset: 0, bytes: 1, is: 0 }, means: event }
    - { when: { offset: 0, bytes: 1, is: [2, 3] }, means: skip }
    - { when: { offset: 0, bytes: 1, is: 4 }, means: missed, count: { offset: 2, bytes: 2 } }
time: { offset: 8, bytes: 8, unitS: 1e-12 }
# The falling edges of channel n are channel -n, and here input 512 + n.
detector: { offset: 4, bytes: 4, negativeFrom: 512 }
