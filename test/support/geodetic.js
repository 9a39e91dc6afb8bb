/** WGS-84's two radii. */
const [EQUATORIAL_KM, POLAR_KM] = [6378.137, 6356.752314245179];

/** The closed form that `earthFixedToGeodetic` inverts. */
export function geodeticToEarthFixed({ latitudeDeg, longitudeDeg, altitudeKm }) {
  const [latitude, longitude] = [latitudeDeg, longitudeDeg].map((degrees) => (degrees * Math.PI) / 180);
  const [cos, sin] = [Math.cos(latitude), Math.sin(latitude)];
  const scaleKm = Math.hypot(EQUATORIAL_KM * cos, POLAR_KM * sin);
  const fromAxisKm = (EQUATORIAL_KM ** 2 / scaleKm + altitudeKm) * cos;
  return [
    fromAxisKm * Math.cos(longitude),
    fromAxisKm * Math.sin(longitude),
    (POLAR_KM ** 2 / scaleKm + altitudeKm) * sin,
  ];
}
