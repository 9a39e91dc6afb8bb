"""Plain flight software, to copy and improve: xnav run thesis-geo --flight "python3 examples/python/flight.py"

A Kalman filter on position and velocity takes one pulse phase from each window of photons, and a greedy scheduler picks
the pulsar for the next. It takes the board's clock and the timing models as true, and looks for no faults.
docs/your-flight-software.md describes the messages.
"""
import json
import os
import sys
from math import asin, cos, floor, pi, radians, sqrt

import bindings

bindings.need("google.protobuf", "numpy")
import numpy as np
from numpy.polynomial.polynomial import polyval

import orbit
from link import Link
from orbit import C, length

xnav = bindings.load()

BINS = 1024
HARMONICS = np.arange(1, 65)
LONGEST_STEP_S = 30
GRID_SIGMAS = np.linspace(-6, 6, 241)


class Pulsar:
    """A TimingTable, with times in seconds from the epoch."""

    def __init__(self, table, since_epoch, area_cm2):
        self.name, self.segments = table.pulsar, table.segments
        self.middles = np.array([since_epoch(segment.middle) for segment in table.segments])
        self.pulsed_cps = table.pulsed_rate_cps * area_cm2 / 1800
        self.background_cps = table.background_rate_cps * area_cm2 / 1800
        phases, bins = (np.arange(BINS) + 0.5) / BINS, table.profile.bins
        if bins:
            shape = np.interp(phases, (np.arange(len(bins)) + 0.5) / len(bins), bins, period=1)
        else:
            peaks = table.profile.components
            shape = sum(p.weight / p.sigma * np.exp(-0.5 * (((phases - p.phase + 0.5) % 1 - 0.5) / p.sigma) ** 2) for p in peaks)
        self.shape = (shape - shape.min()) / (shape - shape.min()).mean()
        # Fisher information on the phase, for each second: the mean of (dλ/dφ)²/λ.
        rate = self.background_cps + self.pulsed_cps * self.shape
        self.information = np.mean((BINS * np.diff(rate, append=rate[0])) ** 2 / np.maximum(rate, 1e-9))

    def at(self, t):
        """The phase polynomial for this time, its middle, and the direction. None outside the table."""
        i = np.abs(self.middles - t).argmin()
        segment, dt = self.segments[i], t - self.middles[i]
        if abs(dt) > segment.half_span_s + 1:
            return None
        return np.array(segment.coefficients), self.middles[i], np.array(segment.direction) + dt * np.array(segment.direction_rate)


class Window:
    """One pulsar's photons, binned by the phase that the estimate predicts for them."""

    def __init__(self, pulsar):
        self.pulsar, self.counts, self.samples, self.spans = pulsar, np.zeros(BINS), [], []
        self.exposure_s = self.spin_hz = 0
        self.row = np.zeros(6)  # ∂(phase)/∂(present state), summed over the exposure

    def posterior(self, sigma):
        """Mean and variance of the phase error, from a prior of this σ, and the log of the odds that there is a pulse."""
        pulsar, errors = self.pulsar, sigma * GRID_SIGMAS
        background_cps = max(self.counts.sum() / self.exposure_s - pulsar.pulsed_cps, pulsar.background_cps, 1e-6)
        # The Poisson log-likelihood, Σ log λ(φ + error), is a cross-correlation: a product of Fourier series.
        log_rate = np.log((background_cps + pulsar.pulsed_cps * pulsar.shape) / (background_cps + pulsar.pulsed_cps))
        series = np.fft.rfft(log_rate) * np.fft.rfft(self.counts).conj() / BINS
        log_odds = series[0].real + 2 * (np.exp(2j * pi * np.outer(errors, HARMONICS)) @ series[HARMONICS]).real
        for error, error_sigma in self.samples:
            log_odds -= 0.5 * (((errors - error + 0.5) % 1 - 0.5) / error_sigma) ** 2
        log_weights = log_odds - 0.5 * GRID_SIGMAS**2
        weights = np.exp(log_weights - log_weights.max())
        mean = np.average(errors, weights=weights)
        variance = np.average((errors - mean) ** 2, weights=weights) + (errors[1] - errors[0]) ** 2 / 12
        return mean, variance, background_cps, 0 if self.samples else log_weights.max()


class Flight:
    def __init__(self, setup, send):
        self.setup, self.send, self.config = setup, send, json.loads(setup.config_json)
        if self.config.get("centre", "earth") != "earth":
            sys.exit(f"flight.py flies only about the Earth, and this scenario's centre is the {self.config['centre']}")
        self.settings = self.config["settings"]
        self.t, self.minute = 0.0, 0
        self.state = np.array(setup.state)
        self.covariance = np.diag([setup.sigma_km**2] * 3 + [setup.sigma_km_s**2] * 3)
        self.pulsars, self.window = {}, None
        self.board, self.gimbal, self.settled_s, self.decide_s = None, xnav.GimbalState(), 0, 0

    # Time. No double holds a date to a microsecond, so `t` counts from the epoch.

    def since_epoch(self, time):
        return (time.seconds - self.setup.epoch.seconds) + (time.fraction - self.setup.epoch.fraction)

    def time(self, t):
        whole, fraction = divmod(self.setup.epoch.fraction + t % 1, 1)
        return dict(seconds=self.setup.epoch.seconds + floor(t) + int(whole), fraction=fraction)

    @property
    def date(self):
        return self.setup.epoch.seconds + self.t

    def tick_time(self, tick):
        """The counter wraps, so a reading is taken as the one nearest to the present."""
        wrap = 2**self.board.counter_bits
        if self.zero_s is None:
            self.zero_s = self.t - tick * self.board.tick_s
        wraps = round(((self.t - self.zero_s) / self.board.tick_s - tick) / wrap)
        return self.zero_s + (tick + wraps * wrap) * self.board.tick_s

    # Messages from the bench.

    def timing_table(self, table):
        if table.format != 1:
            sys.exit(f"flight.py reads only geocentric tables, and that of {table.pulsar} is not one")
        self.pulsars[table.pulsar] = Pulsar(table, self.since_epoch, self.setup.detector_area_cm2)

    def board_hello(self, hello):
        if not self.board or hello.boot_id != self.board.boot_id:
            self.zero_s = self.since_epoch(hello.counter_zero) if hello.HasField("counter_zero") else None
        self.board = hello

    def gimbal_state(self, gimbal):
        self.gimbal = gimbal
        self.settled_s = self.tick_time(gimbal.since_tick) if gimbal.HasField("since_tick") and self.zero_s is not None else self.t

    def photon_batch(self, batch):
        start_s, end_s = self.tick_time(batch.start_tick), self.tick_time(batch.end_tick)
        times = start_s + self.board.tick_s * np.cumsum(np.array(batch.delta_ticks, float))
        if batch.channels and self.board.kev_per_channel:
            kev = self.board.kev_at_channel_zero + self.board.kev_per_channel * np.array(batch.channels)
            times = times[(kev >= self.settings["minKev"]) & (kev <= self.settings["maxKev"])]
        while True:
            if self.t > 60 * self.minute - 1e-6:
                self.send_estimate()
            if self.t >= end_s:
                break
            until_s = min(end_s, self.t + LONGEST_STEP_S, 60 * self.minute)
            self.expose(max(self.t, start_s, self.settled_s), until_s, times, batch.samples)
            self.propagate(until_s)
            if self.window and self.t >= self.window.spans[0][0] + self.settings["windowS"] - 1e-6:
                self.update()
        if self.board.has_gimbal and self.t >= self.decide_s - 1e-6:
            self.steer()
        if batch.awaits_proceed:
            self.send(proceed=dict(end_tick=batch.end_tick, quiet_s=self.decide_s - self.t))

    def end_of_stream(self, end):
        self.send(proceed=dict(end_tick=end.end_tick))

    # The filter.

    def propagate(self, until_s):
        dt, before = until_s - self.t, self.state
        self.state = orbit.step(self.date, before, dt, self.third_bodies())
        phi = orbit.transition((before[:3] + self.state[:3]) / 2, dt)
        # White acceleration, in km/s^1.5, for the gravity beyond degree 2 and for drag.
        noise = 3e-6 * (orbit.RADIUS / length(before[:3])) ** 5 + 1e-8 + self.settings["accelerationNoise"]
        self.covariance = phi @ self.covariance @ phi.T + np.diag([0, 0, 0, 1, 1, 1]) * noise**2 * dt
        if self.window:
            self.window.row = np.linalg.solve(phi.T, self.window.row)
        self.t = until_s

    def third_bodies(self):
        forces = self.config["forces"]
        names = ["sun", "moon"] if forces.get("sunAndMoon") else forces.get("bodies", [])
        known = dict(sun=(orbit.GM_SUN, orbit.sun), moon=(orbit.GM_MOON, orbit.moon))
        return [(gm, place(self.date)) for name, (gm, place) in known.items() if name in names]

    def expose(self, start_s, end_s, times, samples):
        """Folds the photons of [start_s, end_s), if the detector was settled on a pulsar in view."""
        pulsar = self.pulsars.get(self.gimbal.target)
        model = pulsar and end_s > start_s and self.gimbal.motion == xnav.GIMBAL_MOTION_SETTLED and pulsar.at(start_s)
        if not model or not (self.gimbal.view_is_clear or self.is_clear(model[2], self.state[:3])):
            return
        if self.window and self.window.pulsar is not pulsar:
            self.update()
        window = self.window = self.window or Window(pulsar)
        coefficients, middle_s, direction = model
        motion = np.array([self.state[:3], self.state[3:], orbit.acceleration(self.date, self.state[:3]) / 2])

        def phase(t):
            """φ(t, x) = φ₀(t + n·x/c): the pulse passes here n·x/c before it reaches the geocentre."""
            return polyval(t - middle_s + polyval(t - self.t, motion @ direction / C), coefficients)

        inside = times[slice(*np.searchsorted(times, [start_s, end_s]))]
        window.counts += np.bincount(np.floor(BINS * phase(inside)).astype(int) % BINS, minlength=BINS)
        for sample in samples:  # At `level: measurement`, these stand in for the photons.
            t = (self.tick_time(sample.start_tick) + self.tick_time(sample.end_tick)) / 2
            if start_s <= t < end_s:
                window.samples.append((sample.phase_cycles - phase(t), sample.phase_sigma_cycles))
        span_s, window.spin_hz = end_s - start_s, coefficients[1]
        window.row += span_s * window.spin_hz / C * np.concatenate([direction, direction * (start_s + span_s / 2 - self.t)])
        window.exposure_s += span_s
        if window.spans and start_s < window.spans[-1][1] + 1e-6:
            start_s = window.spans.pop()[0]
        window.spans.append((start_s, end_s))

    def update(self):
        """Moves the state so that the phase has the mean and variance of its posterior, which a faint pulse hardly changes."""
        window, self.window = self.window, None
        row = window.row / window.exposure_s
        prior = row @ self.covariance @ row
        mean, variance, background_cps, log_odds = window.posterior(sqrt(prior))
        accepted = bool(log_odds > -8)
        if accepted:
            gain = self.covariance @ row / prior
            self.state = self.state + gain * mean
            self.covariance = self.covariance - np.outer(gain, gain) * (prior - variance)
        # For the report: the Gaussian measurement that would have moved the state as far.
        noise = 1 / (window.pulsar.information * window.exposure_s)
        residual = mean * (prior + noise) / prior
        self.send(
            measurement=dict(
                pulsar=window.pulsar.name,
                time=self.time(self.t),
                exposed_spans=[dict(start=self.time(a), end=self.time(b)) for a, b in window.spans],
                exposure_s=window.exposure_s,
                events=int(window.counts.sum()),
                background_cps=background_cps,
                residual_cycles=residual,
                residual_sigma_cycles=sqrt(prior + noise),
                noise_sigma_cycles=sqrt(noise),
                spin_hz=window.spin_hz,
                nis=residual**2 / (prior + noise),
                accepted=accepted,
                rejection="" if accepted else "no pulse where it was expected",
            )
        )

    def send_estimate(self):
        time = self.time(60 * self.minute)
        self.send(estimate=dict(time=time, state=self.state.tolist(), covariance=self.covariance.ravel().tolist(), trusted=True))
        self.minute += 1

    # The scheduler.

    def is_clear(self, direction, position):
        keep_out, r = self.config["visibility"], length(position)
        earth_rad = asin(min(1, orbit.RADIUS / r)) + radians(keep_out["earthKeepOutDeg"])
        cones = [
            (-position, earth_rad),
            (orbit.sun(self.date), radians(keep_out["sunKeepOutDeg"] + 0.1)),
            (orbit.moon(self.date) - position, radians(keep_out["moonKeepOutDeg"] + 0.5)),
        ]
        return all(direction @ axis < cos(angle) * length(axis) for axis, angle in cones)

    def steer(self):
        """Points at the pulsar that would take most from the position's variance in two windows, slew included."""
        dwell_s, here = 2 * self.settings["windowS"], np.array(self.gimbal.direction)
        later = orbit.step(self.date, self.state, dwell_s)[:3]
        best, best_gain = None, 0
        for name, pulsar in self.pulsars.items():
            if self.settings.get("pointAt", name) != name or not (model := pulsar.at(self.t)):
                continue
            direction = model[2] / length(model[2])
            if not (self.is_clear(direction, self.state[:3]) and self.is_clear(direction, later)):
                continue
            slew_s = np.degrees(np.arccos(np.clip(here @ direction, -1, 1))) / self.settings["slewRateDegS"]
            noise_km2 = (C / model[0][1]) ** 2 / (pulsar.information * dwell_s)
            spread = self.covariance[:3, :3] @ direction
            gain = spread @ spread / (direction @ spread + noise_km2) / (dwell_s + slew_s)
            if gain > best_gain:
                best, best_gain = (name, direction, slew_s), gain
        self.decide_s = self.t + (dwell_s + best[2] if best else 60)
        if best and best[0] != self.gimbal.target:
            self.send(slew=dict(id=self.gimbal.slew_id + 1, target=best[0], path=self.path(here, best[1])))

    def path(self, start, end):
        """Straight there, or by the point opposite the Sun if the great circle would enter its keep-out."""
        sun = orbit.sun(self.date) / length(orbit.sun(self.date))
        arc = np.linspace(start, end, 200)
        nearest = (arc @ sun / np.linalg.norm(arc, axis=1)).max()
        is_safe = nearest < cos(radians(self.config["visibility"]["sunKeepOutDeg"] + 1))
        return [*end] if is_safe else [*-sun, *end]


def main():
    link = Link(xnav, sys.argv[1] if len(sys.argv) > 1 else os.environ.get("XNAV_BENCH", "stdio"), "flight", "flight/out", "flight/in")
    flight = None
    while True:
        for name, message in link.receive():
            if name == "flight_setup":
                if not flight or flight.setup.run != message.run:
                    flight = Flight(message, link.send)
                link.send(flight_ready=dict(run=message.run, name="flight.py"))
            elif hasattr(flight, name):
                getattr(flight, name)(message)


if __name__ == "__main__":
    try:
        main()
    except (EOFError, KeyboardInterrupt):
        pass
