// A mission's table of Earth-centred states.
import { EARTH_RADIUS_KM } from '../constants.js';
import type { BinaryTable, Column, RowBlock } from '../fits/binary-table.js';
import { parseFits } from '../fits/fits-file.js';
import type { Header } from '../fits/header.js';
import { TimeKeywords } from '../fits/time-keywords.js';
import { InputError, quote } from '../input/input-error.js';
import { type Vec3, norm, scale } from '../math/vec3.js';
import { MAX_SPAN_S } from '../time/span.js';
import { type GroundTrackRow, doubtsOnFrame, lateness } from './longitudes.js';
import type { Orbit } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions, orbitOfTables } from './state-rows.js';

/** One vector column, or three plain ones: NICER, RXTE and Chandra; XMM-Newton; Fermi GBM; NuSTAR and Swift; Fermi LAT. */
const POSITION_COLUMNS = [
  ['X', 'Y', 'Z'],
  ['GEI_X', 'GEI_Y', 'GEI_Z'],
  ['POS_X', 'POS_Y', 'POS_Z'],
  ['POSITION'],
  ['SC_POSITION'],
];
const VELOCITY_COLUMNS = [['VX', 'VY', 'VZ'], ['VEL_X', 'VEL_Y', 'VEL_Z'], ['VELOCITY'], ['SC_VELOCITY']];
/** Fermi LAT's positions are those at the START of each row. GBM's SCLK_UTC, for all its name, is mission elapsed time. */
const TIME_COLUMNS = ['TIME', 'START', 'SCLK_UTC'];
const LONGITUDE_COLUMNS = ['LON_GEO', 'SC_LON', 'SAT_LON', 'LONGITUDE', 'LON'];
/** No Earth orbit has a size that is possible both in metres and in kilometres. */
const GREATEST_RADIUS_KM = 3e6;

function vectorColumns(table: BinaryTable, spellings: readonly string[][]): Column[] | undefined {
  return spellings
    .map((names) => names.map((name) => table.column(name)))
    .find((columns): columns is Column[] => columns.every((column) => column?.repeat === 3 / columns.length));
}

function vectorsIn(block: RowBlock, columns: readonly Column[]): Vec3[] {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    columns.length === 1 ? block.numbers(columns[0], axis) : block.numbers(columns[axis]),
  );
  return Array.from(x, (_, i) => [x[i], y[i], z[i]]);
}

/** Kilometres in one unit of length of a column; undefined if it does not say. */
function unitKm({ name, unit }: Column, header: Header): number | undefined {
  const prefix = /^(k?)m(eters?|etres?)?( ?\/ ?s(ec)?| s\S*-1\)?)?$/i.exec(unit)?.[1];
  if (prefix !== undefined) return prefix ? 1 : 1e-3;
  return unit ? header.refuse(`${name} is in ${quote(unit)}`, 'give m and m/s, or km and km/s') : undefined;
}

/** In degrees; NaN if there are none. NuSTAR's GEODETIC is latitude, longitude and height. */
function longitudesIn(table: BinaryTable, block: RowBlock): Float64Array {
  const [geodetic, plain] = [table.column('GEODETIC'), table.column(...LONGITUDE_COLUMNS)];
  if (geodetic?.repeat === 3) return block.numbers(geodetic, 1);
  return plain ? block.numbers(plain) : new Float64Array(table.rows).fill(NaN);
}

function readRows(
  table: BinaryTable,
  block: RowBlock,
  position: Column[],
  timesS: Float64Array,
  holdsS?: Float64Array,
): GroundTrackRow[] {
  const { header } = table;
  const velocity = vectorColumns(table, VELOCITY_COLUMNS);
  const [positions, velocities] = [vectorsIn(block, position), velocity && vectorsIn(block, velocity)];
  const longitudesDeg = longitudesIn(table, block);
  const lengthKm =
    unitKm(position[0], header) ?? (positions.some((each) => norm(each) > GREATEST_RADIUS_KM) ? 1e-3 : 1);
  const speedKmS = (velocity && unitKm(velocity[0], header)) ?? lengthKm;
  // Missions write zeros or NaN where they have no value.
  const hasVelocities = velocities?.some((each) => norm(each) > 0);
  const rows = positions
    .map((each, i) => ({
      tS: timesS[i],
      holdsS: holdsS && holdsS[i] > 0 ? holdsS[i] : undefined,
      longitudeDeg: longitudesDeg[i],
      positionKm: scale(each, lengthKm),
      velocityKmS: velocities && hasVelocities ? scale(velocities[i], speedKmS) : undefined,
    }))
    .filter(({ tS, positionKm }) => Math.abs(tS) < MAX_SPAN_S && norm(positionKm) > 0)
    .filter(({ velocityKmS }) => !velocityKmS || norm(velocityKmS) > 0);
  const radiusKm = rows
    .map((row) => norm(row.positionKm))
    .find((r) => r < 0.9 * EARTH_RADIUS_KM || r > GREATEST_RADIUS_KM);
  if (radiusKm === undefined) return rows;
  return header.refuse(`a radius of ${radiusKm.toPrecision(5)} km is not an Earth orbit`, 'check the units in TUNIT');
}

function orbitOfTable(
  table: BinaryTable,
  block: RowBlock,
  keywords: TimeKeywords,
  name: string,
  { frame }: OrbitOptions,
): Orbit {
  const [time, position] = [
    table.column(...TIME_COLUMNS) as Column,
    vectorColumns(table, POSITION_COLUMNS) as Column[],
  ];
  const [times, unitS] = [block.numbers(time), keywords.unitS(time)];
  const origin = Math.floor(times.find((each) => Math.abs(each * unitS) < MAX_SPAN_S) ?? 0);
  const leapsAt = keywords.leapSecondCounter();
  const skips = keywords.skipsLeapSeconds();
  const timesS = times.map((each) => (each - origin) * unitS + (skips ? leapsAt(each * unitS) : 0));
  const stop = time.name === 'START' ? table.column('STOP') : undefined;
  const holdsS = stop && block.numbers(stop).map((each, i) => (each - times[i]) * unitS);
  const hasMissionMarks = keywords.word('EQUINOX') !== '' || table.column('GEODETIC') !== undefined;
  const mission = {
    place: table.header.place,
    epoch: keywords.zero().plus(origin * unitS),
    rows: readRows(table, block, position, timesS, holdsS),
    leapsS: skips || keywords.offsetS() !== 0 ? 0 : leapsAt(origin * unitS),
    isNustar: keywords.word('TELESCOP') === 'NUSTAR' && position[0].name === 'POSITION' && hasMissionMarks,
  };
  const { lateS, warnings } = frame ? lateness(mission, frame) : { lateS: 0, warnings: doubtsOnFrame(mission) };
  const states = { origin: 'earth', frame: frame ?? 'GCRF', timeScale: keywords.scale(), rows: mission.rows } as const;
  return orbitOfTables(name, mission.epoch.plus(lateS), [states], [...keywords.warnings(origin * unitS), ...warnings]);
}

export function parseFitsOrbit(bytes: Buffer, name: string, options: OrbitOptions): Orbit {
  const { primary, tables } = parseFits(bytes, name);
  const table = tables.find((each) => each.column(...TIME_COLUMNS) && vectorColumns(each, POSITION_COLUMNS));
  if (!table)
    throw new InputError(name, 'no table has a time and a position (X, Y, Z or POSITION)', 'name an orbit file');
  const { header } = table;
  if (table.rows > ORBIT_LIMITS.rows) header.refuse(`it has over ${ORBIT_LIMITS.rows} rows`, 'split the file');
  const keywords = new TimeKeywords(header, primary);
  if (keywords.scale() === 'TDB') header.refuse('its times are barycentred', 'give the original file');
  return orbitOfTable(table, table.allRows(bytes), keywords, name, options);
}
