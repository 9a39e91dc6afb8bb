// One orbit in each of the formats that are read, written here from their descriptions.
import { AU_KM } from '#core/constants.js';
import { formatUtc } from '#core/time/utc.js';
import { EPOCH, LOW, twoBodyState } from './orbits.js';

/** Vanguard 1, the worked example of Vallado and others (AIAA 2006-6753). */
export const TLE = `VANGUARD 1
1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667
`;

const METADATA = {
  OBJECT_NAME: 'VANGUARD 1',
  CENTER_NAME: 'EARTH',
  REF_FRAME: 'TEME',
  TIME_SYSTEM: 'UTC',
  MEAN_ELEMENT_THEORY: 'SGP4',
};
const ELEMENTS = {
  EPOCH: '2000-06-27T18:50:19.733568',
  MEAN_MOTION: 10.82419157,
  ECCENTRICITY: 0.1859667,
  INCLINATION: 34.2682,
  RA_OF_ASC_NODE: 348.7242,
  ARG_OF_PERICENTER: 331.7664,
  MEAN_ANOMALY: 19.3264,
};
const PARAMETERS = { EPHEMERIS_TYPE: 0, NORAD_CAT_ID: 5, BSTAR: 2.8098e-5 };
const FIELDS = { ...METADATA, ...ELEMENTS, ...PARAMETERS };

const tags = (fields) =>
  Object.entries(fields)
    .map(([key, value]) => `<${key}>${value}</${key}>`)
    .join('\n');
const keyValues = (fields) =>
  Object.entries(fields)
    .map(([key, value]) => `${key} = ${value}\n`)
    .join('');

export const OMM = {
  text: `CCSDS_OMM_VERS = 2.0\n${keyValues(FIELDS)}`.replace('34.2682', '34.2682 [deg]'),
  JSON: JSON.stringify([FIELDS]),
  CSV: `${Object.keys(FIELDS)}\n${Object.values(FIELDS)}\n`,
  XML: `<?xml version="1.0"?><ndm><omm version="2.0"><body><segment>${tags({
    metadata: tags(METADATA),
    data: tags({ meanElements: tags(ELEMENTS), tleParameters: tags(PARAMETERS) }),
  })}</segment></body></omm></ndm>`,
};

const TIMES_S = Array.from({ length: 11 }, (_, i) => 60 * i);
const dateAt = (tS) => formatUtc(EPOCH.plus(tS));
const IN_GCRF = { OBJECT_NAME: 'A &amp; B', CENTER_NAME: 'EARTH', REF_FRAME: 'GCRF', TIME_SYSTEM: 'UTC' };

/** @param rows each a date and a state */
export function oemText(metadata, rows) {
  const lines = rows.map(([date, state]) => `${date} ${state.join(' ')}\n`).join('');
  return `CCSDS_OEM_VERS = 2.0\nMETA_START\n${keyValues({ ...IN_GCRF, ...metadata })}META_STOP\n${lines}`;
}

/** `LOW` from `EPOCH`, at these times. */
export const lowRows = (timesS = TIMES_S) => timesS.map((tS) => [dateAt(tS), twoBodyState(LOW, tS)]);

export const OEM_XML = `<?xml version="1.0" encoding="UTF-8"?>
<oem xmlns="urn:ccsds:schema:ndmxml" id="CCSDS_OEM_VERS" version="2.0"><header><COMMENT>A test</COMMENT></header>
<body><segment><metadata>${tags(IN_GCRF)}</metadata><data>
${lowRows()
  .map(([EPOCH, [X, Y, Z, X_DOT, Y_DOT, Z_DOT]]) =>
    tags({ stateVector: tags({ EPOCH, X, Y, Z, X_DOT, Y_DOT, Z_DOT }) }),
  )
  .join('\n')
  .replaceAll('<X>', '<X units="km">')}
</data></segment></body></oem>
`;

/** TDB − UTC on that day (ERFA's dtdb). */
export const TDB_AHEAD_S = 69.185329;

/** `LOW` at whole minutes of TDB. Unless `isCsv`, a row takes a line for its date and one for each vector. */
export function horizonsText({ isCsv = false, inAu = false, isEcliptic = false, hasVelocities = true } = {}) {
  const tilt = isEcliptic ? (84_381.448 / 648_000) * Math.PI : 0;
  const turned = ([x, y, z]) => [x, y * Math.cos(tilt) + z * Math.sin(tilt), z * Math.cos(tilt) - y * Math.sin(tilt)];
  const names = [['X', 'Y', 'Z'], ...(hasVelocities ? [['VX', 'VY', 'VZ']] : [])];
  const rows = TIMES_S.map((tdbS) => {
    const state = twoBodyState(LOW, tdbS - TDB_AHEAD_S);
    const vectors = names.map((_, k) =>
      turned(state.slice(3 * k)).map((value) =>
        (inAu ? (value * 86_400 ** k) / AU_KM : value).toExponential(15).toUpperCase(),
      ),
    );
    const [julian, date] = [(2_457_809.5 + tdbS / 86_400).toFixed(9), `A.D. 2017-Feb-25 ${dateAt(tdbS).slice(11)}0`];
    if (isCsv) return `${julian}, ${date}, ${vectors.flat().join(', ')},`;
    const lines = vectors.map((vector, k) => vector.map((value, i) => ` ${names[k][i].padEnd(2)}=${value}`).join(''));
    return [`${julian} = ${date} TDB`, ...lines].join('\n');
  });
  const columns = isCsv
    ? `JDTDB, Calendar Date (TDB), ${names.flat().join(', ')},`
    : `JDTDB\n${names.map((each) => each.join('  ')).join('\n')}`;
  return `Target body name: Test (-1)
Center body name: Earth (399)   {source: DE441}
Center-site name: BODY CENTER
Output units    : ${inAu ? 'AU-D' : 'KM-S'}
Output type     : GEOMETRIC cartesian states
Reference frame : ${isEcliptic ? 'Ecliptic of J2000.0' : 'ICRF'}
********
${columns}
********
$$SOE
${rows.join('\n')}
$$EOE
`;
}
