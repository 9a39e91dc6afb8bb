# A scenario for `xnav run`. Only `epoch` and `orbit` are needed; the manual's scenario-keys.md lists every key.
# A line that starts with "#key:" is a setting: take the # away to use it. Paths start from this file's folder.
version: 1

# UTC, or `now` on a real bench.
epoch: 2017-02-25T00:00:00Z
# A number and s, min, h or d.
duration: 3d
seed: 1

# The true orbit. It may also be { positionKm: [x, y, z], velocityKmS: [x, y, z] } in GCRF, or { file: iss.oem }.
# With `centre: moon` or `centre: sun`, it is about that body instead.
orbit: { smaKm: 42158, ecc: 0, incDeg: 0, aopDeg: 0, raanDeg: 0, taDeg: 0 }

# Where the filter starts. It may also be { positionErrorKm: 100, velocityErrorKmS: 0.01 } in a random direction,
# or { positionKm: [x, y, z], velocityKmS: [x, y, z], sigmaKm: 10, sigmaKmS: 0.001 }.
estimate: { smaErrorKm: 1 }

# Names from the catalogue, or your own files as { name: J0030+0451, par: my.par, polyco: my.polyco, profile: my.yaml }.
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715]

# Also drag: { massKg: 800, areaM2: 10, cd: 2.2 } and solarPressure: { massKg: 800, areaM2: 10, cr: 1.3 }.
forces: { gravityDegree: 30, sunAndMoon: false }

# Give the filter a poorer model than the truth has.
#filterForces: { gravityDegree: 8 }

# `measurement` draws phases from the Cramér-Rao bound, with no photons.
#level: photon

# In `realtime` the board runs free, as hardware does.
#clock: lockstep

# Without modelAge and an oscillator, the sky and the clock are ideal: see the manual's real-sky.md.
#modelAge: 365d
#background: changing
#detector: { areaCm2: 1800, type: siliconDrift, oscillator: uso }
#gimbal: { rateDegS: 1, settle: 2s }

# `thesis` selects the methods of Yu (2015).
#flight: { estimator: default, scheduler: default }

# Faults, and what must hold all the same: see the manual's faults.md. If something does not, the run exits with 1.
#faults: [{ kind: clockJump, at: 12h, byUs: 50 }]
#expect: { events: [clockJump], maxFinalErrorKm: 10 }
