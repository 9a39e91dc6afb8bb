description: The geostationary case at the hardware level, with an emulated source and detector in their own process.
level: hardware
epoch: 2017-02-25T00:00:00Z
duration: 3d
orbit: { smaKm: 42158, ecc: 0, incDeg: 0, aopDeg: 0, raanDeg: 0, taDeg: 0 }
estimate: { smaErrorKm: 1 }
pulsars: [B1937+21, B1821-24, J0218+4232, J0437-4715]
forces: { gravityDegree: 30 }
