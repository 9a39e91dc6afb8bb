"""A plain model of an orbit about the Earth. Units are km and s, axes GCRF, and times TT seconds since J2000."""
from math import cos, radians, sin, sqrt

import numpy as np

C = 299792.458
GM, RADIUS = 398600.4415, 6378.1363
J2, C22, S22 = 1.08262668e-3, 1.57446e-6, -0.90380e-6  # EGM96, unnormalised
GM_SUN, GM_MOON = 1.32712440018e11, 4902.8
DAY = 86400.0


def from_ecliptic(t, longitude_deg, latitude_deg, distance):
    """The longitude is from the equinox of date."""
    lon, lat, tilt = radians(longitude_deg - 3.825e-5 * t / DAY), radians(latitude_deg), radians(23.4393)
    x, y, z = cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)
    return distance * np.array([x, y * cos(tilt) - z * sin(tilt), y * sin(tilt) + z * cos(tilt)])


def sun(t):
    """To 0.01°: the Astronomical Almanac's short series."""
    anomaly = radians(357.528 + 0.9856003 * t / DAY)
    longitude = 280.460 + 0.9856474 * t / DAY + 1.915 * sin(anomaly) + 0.020 * sin(2 * anomaly)
    return from_ecliptic(t, longitude, 0, 1.495979e8 * (1.00014 - 0.01671 * cos(anomaly)))


def moon(t):
    """To about half a degree: the largest terms of the lunar theory."""
    days = t / DAY
    m, d, f = radians(134.963 + 13.064993 * days), radians(297.850 + 12.190749 * days), radians(93.272 + 13.229350 * days)
    longitude = 218.316 + 13.176396 * days + 6.289 * sin(m) + 1.274 * sin(2 * d - m) + 0.658 * sin(2 * d) + 0.214 * sin(2 * m)
    distance = 385001 - 20905 * cos(m) - 3699 * cos(2 * d - m) - 2956 * cos(2 * d)
    return from_ecliptic(t, longitude, 5.128 * sin(f) + 0.281 * sin(m + f) + 0.278 * sin(m - f), distance)


def acceleration(t, position, bodies=()):
    """The gravity field to degree 2, and point masses given as (GM, position)."""
    # To the Earth's axes: the pole has precessed towards +x, and UT1 is taken as TT − 69 s.
    tilt, turn = 3.079e-12 * t, 4.894961213 + 7.2921151467e-5 * (t - 69)
    c, s = cos(turn), sin(turn)
    a, b, z = position.tolist()
    a, z = a - tilt * z, z + tilt * a
    x, y = c * a + s * b, c * b - s * a
    r2 = x * x + y * y + z * z
    # The potential is GM/r + GM·R²·q/r⁵.
    q = J2 * (x * x + y * y - 2 * z * z) / 2 + 3 * C22 * (x * x - y * y) + 6 * S22 * x * y
    k = GM * RADIUS**2 / r2**2.5
    ax, ay = k * (J2 * x + 6 * (C22 * x + S22 * y)), k * (J2 * y + 6 * (S22 * x - C22 * y))
    a, b, z = c * ax - s * ay, s * ax + c * ay, -2 * k * J2 * z
    total = np.array([a + tilt * z, b, z - tilt * a]) - (GM / r2**1.5 + 5 * k * q / r2) * position
    for gm, body in bodies:
        total += gm * ((body - position) / length(body - position) ** 3 - body / length(body) ** 3)
    return total


def length(vector):
    return sqrt(vector @ vector)


def step(t, state, dt, bodies=()):
    """The state after dt, by Nyström's fourth-order Runge-Kutta."""
    r, v = state[:3], state[3:]
    a1 = acceleration(t, r, bodies)
    a2 = acceleration(t + dt / 2, r + dt / 2 * v + dt * dt / 8 * a1, bodies)
    a3 = acceleration(t + dt, r + dt * v + dt * dt / 2 * a2, bodies)
    return np.concatenate([r + dt * v + dt * dt / 6 * (a1 + 2 * a2), v + dt / 6 * (a1 + 4 * a2 + a3)])


def transition(position, dt):
    """∂(state after dt)/∂(state) for a point mass, with the gravity gradient held at that of this position."""
    r = length(position)
    rate = np.zeros((6, 6))
    rate[:3, 3:] = dt * np.eye(3)
    rate[3:, :3] = dt * GM / r**3 * (3 * np.outer(position, position) / r**2 - np.eye(3))
    square = rate @ rate
    return np.eye(6) + rate + square / 2 + square @ rate / 6
