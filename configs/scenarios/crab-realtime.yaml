description: Two minutes on the Crab at 14,520 events a second, with the board running free as hardware does.
epoch: 2017-02-25T00:00:00Z
duration: 2min
clock: realtime
tick: 20ms
orbit: { smaKm: 42158 }
estimate: { positionErrorKm: 20 }
pulsars: [B0531+21]
gimbal: { startOn: B0531+21 }
flight: { pointAt: B0531+21, windowS: 10 }
