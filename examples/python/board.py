"""A board that emits the Crab's photons in real time, as they would reach the orbit of the scenario crab-realtime.

    python3 board.py serial:/dev/ttyUSB0?baud=921600
    python3 board.py mqtt://127.0.0.1:1883

It has no gimbal, so the scenario needs `flight.pointAt: B0531+21`. docs/python-kit.md shows the whole bench.
"""
import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from math import cos, floor, radians, sin, sqrt
from pathlib import Path

import bindings

bindings.need("google.protobuf", "numpy")
import numpy as np
from numpy.polynomial.polynomial import polyval

import orbit
from link import Link

TICK_S, BATCH_TICKS = 40e-9, 1_250_000
BATCH_S = TICK_S * BATCH_TICKS
# J2000 is noon TT. TT − UTC has been 69.184 s since the leap second that ended 2016.
J2000, J2000_MJD, TT_AHEAD_S = datetime(2000, 1, 1, 12, tzinfo=timezone.utc), Fraction("51544.5"), Fraction("69.184")

# The Crab of configs/pulsars/: direction, rates, and each peak's phase, σ and weight.
RA, DEC = radians(83.633217), radians(22.014464)
DIRECTION = np.array([cos(DEC) * cos(RA), cos(DEC) * sin(RA), sin(DEC)])
PULSED_CPS, BACKGROUND_CPS = 660, 13860.2
PEAKS = [(0.0001, 0.01084, 0.067), (0.9922, 0.03415, 0.1694), (0.0669, 0.10461, 0.2241),
         (0.4029, 0.01382, 0.066), (0.383, 0.03221, 0.1462), (0.3311, 0.08149, 0.3273)]
PHASES = np.arange(2048) / 2048
SHAPE = sum(weight / sigma * np.exp(-0.5 * (((PHASES - at + 0.5) % 1 - 0.5) / sigma) ** 2) for at, sigma, weight in PEAKS)
RATE_CPS = BACKGROUND_CPS + PULSED_CPS * (SHAPE - SHAPE.min()) / (SHAPE - SHAPE.min()).mean()


def tt_of(utc):
    """Seconds since J2000, as a Fraction: a double would round them to 0.1 µs, and an MJD to 0.6 µs."""
    return Fraction((utc - J2000) // timedelta(microseconds=1), 10**6) + TT_AHEAD_S


def make_polyco(start, duration_s):
    cli = bindings.ROOT / "dist" / "cli" / "main.js"
    xnav = ["node", str(cli)] if cli.is_file() else [shutil.which("xnav") or sys.exit("xnav is not on PATH; give --polyco")]
    utc = (J2000 + timedelta(seconds=float(start - TT_AHEAD_S) - 60)).strftime("%Y-%m-%dT%H:%M:%SZ")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "polyco.dat")
        flags = ["--start", utc, "--duration", f"{duration_s + 120}s", "--out", out]
        subprocess.run([*xnav, "polyco", "B0531+21", *flags], stdout=subprocess.DEVNULL, check=True)
        return out.read_text()


def read_polyco(text, zero):
    """Each span's middle and half length, in seconds of the counter, and its phase as a polynomial in seconds."""
    lines, spans = [line.split() for line in text.splitlines() if line.strip()], []
    while lines:
        first, (phase, hz, site, minutes, count, *_) = lines[:2]
        if site not in ("coe", "0"):
            raise ValueError(f"it is for the site {site}, and not the geocentre")
        end = 2 + (int(count) + 2) // 3
        terms = [float(word.replace("D", "e")) / 60**k for k, word in enumerate(sum(lines[2:end], []))]
        terms[0] += float(Fraction(phase) % 1)
        terms[1] += float(hz)
        spans.append((float((Fraction(first[3]) - J2000_MJD) * 86400 + TT_AHEAD_S - zero), 30 * int(minutes), terms))
        lines = lines[end:]
    return spans


def draw_ticks(generator, start_s, spans, state, date):
    """One batch, by thinning: events are drawn at the peak rate, and each is kept by the rate at its phase."""
    middle_s, half_s, terms = min(spans, key=lambda span: abs(span[0] - start_s))
    if abs(start_s - middle_s) > half_s + 1:
        sys.exit("the polyco does not cover this time; make one with xnav polyco B0531+21 --start UTC")
    ticks = np.sort(generator.integers(0, BATCH_TICKS, generator.poisson(RATE_CPS.max() * BATCH_S)))
    # Aberration: from the moving Earth, the direction leans by up to 20″, which is 14 µs at this height.
    lean = (orbit.sun(date - 500) - orbit.sun(date + 500)) / 1000 / orbit.C
    sight = (DIRECTION + lean) / (1 + DIRECTION @ lean) / orbit.C
    dt = TICK_S * ticks
    phases = polyval(start_s - middle_s + dt + sight @ state[:3] + sight @ state[3:] * dt, terms)
    return ticks[generator.random(len(ticks)) * RATE_CPS.max() < np.interp(phases, PHASES, RATE_CPS, period=1)]


def flight_epoch(link):
    """With `epoch: now`, the flight software chooses the epoch, and offers it until a board sends photons."""
    print("waiting for the flight software's epoch", file=sys.stderr)
    while True:
        link.send()  # A heartbeat: the offer comes only on a link where something has been heard.
        for name, message in link.receive(0.5):
            if name == "hello_request" and message.HasField("epoch"):
                return message.epoch.seconds + Fraction(message.epoch.fraction)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("address", help="serial:PATH?baud=N, tcp://HOST:PORT or mqtt://HOST:PORT/PREFIX")
    parser.add_argument("--epoch", default="2017-02-25T00:00:00Z", help="the scenario's: a UTC date from 2017 on, or now")
    parser.add_argument("--sma-km", type=float, default=42158, help="the scenario's circular, equatorial orbit")
    parser.add_argument("--duration", type=int, default=120, help="in seconds")
    parser.add_argument("--polyco", type=Path, help="geocentric; by default, xnav polyco is run to make one")
    options = parser.parse_args()
    if options.address.startswith(("serial:", "/dev/")):
        bindings.need("serial")
    link = Link(bindings.load(), options.address, "python", "board/out", "board/in")

    if options.epoch == "now":
        epoch = flight_epoch(link)
    else:
        epoch = tt_of(datetime.fromisoformat(options.epoch.rstrip("Z") + "+00:00"))
    zero = tt_of(datetime.now(timezone.utc)) if options.epoch == "now" else epoch
    polyco = options.polyco.read_text() if options.polyco else make_polyco(zero, options.duration + 60)
    if options.epoch == "now":
        zero = tt_of(datetime.now(timezone.utc))  # Again, since the polyco took a while.
    began, spans = time.monotonic(), read_polyco(polyco, zero)
    state, steps = np.array([options.sma_km, 0, 0, 0, sqrt(orbit.GM / options.sma_km), 0]), int(zero - epoch) // 30 + 1
    for i in range(steps):
        state = orbit.step(float(epoch + (zero - epoch) * i / steps), state, float(zero - epoch) / steps)

    hello = dict(name="board.py", tick_s=TICK_S, counter_bits=64, detectors=1, boot_id=random.getrandbits(32))
    hello["counter_zero"] = dict(seconds=floor(zero), fraction=float(zero % 1))
    link.send(board_hello=hello)
    generator, events, batches = np.random.default_rng(), 0, round(options.duration / BATCH_S)
    for i in range(batches):
        # A batch leaves when its last moment has passed, as a real one does.
        while True:
            wait_s = began + (i + 1) * BATCH_S - time.monotonic()
            if "hello_request" in dict(link.receive(max(0, wait_s))):
                link.send(board_hello=hello)
            if wait_s <= 0:
                break
        date = float(zero) + i * BATCH_S
        ticks = draw_ticks(generator, i * BATCH_S, spans, state, date)
        span = dict(start_tick=i * BATCH_TICKS, end_tick=(i + 1) * BATCH_TICKS)
        link.send(photon_batch=dict(**span, delta_ticks=np.diff(ticks, prepend=0).tolist(), events_before=events))
        events, state = events + len(ticks), orbit.step(date, state, BATCH_S)
    for _ in range(10):
        link.send(end_of_stream=dict(end_tick=batches * BATCH_TICKS))
        if "proceed" in dict(link.receive(0.5)):
            break
    print(f"{events} events sent in {options.duration} s", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (EOFError, OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"board.py: {error}")
    except KeyboardInterrupt:
        pass
