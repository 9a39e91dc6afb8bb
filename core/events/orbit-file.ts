import { EARTH_RADIUS_KM } from '../constants.js';
import type { BinaryTable, Column, RowBlock } from '../fits/binary-table.js';
import { isFits, parseFits } from '../fits/fits-file.js';
import type { Header } from '../fits/header.js';
import { TimeKeywords } from '../fits/time-keywords.js';
import { unpackWhole } from '../input/byte-source.js';
import { InputError, quote } from '../input/input-error.js';
import { decodeText, readBytes } from '../input/text.js';
import { type Vec3, norm, scale } from '../math/vec3.js';
import { GREATEST_RADIUS_KM, OEM_LIMITS, parseOem } from '../orbit/oem.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import { SampledTrajectory } from '../orbit/trajectory.js';
import { MAX_SPAN_S } from './events.js';

/** One vector column, or three plain ones: NICER, RXTE and Chandra; XMM-Newton; NuSTAR and Swift; Fermi. */
const POSITION_COLUMNS = [['X', 'Y', 'Z'], ['GEI_X', 'GEI_Y', 'GEI_Z'], ['POSITION'], ['SC_POSITION']];
const VELOCITY_COLUMNS = [['VX', 'VY', 'VZ'], ['VELOCITY'], ['SC_VELOCITY']];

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

function readRows(table: BinaryTable, block: RowBlock, position: Column[], timesS: Float64Array): OrbitRow[] {
  const { header } = table;
  const velocity = vectorColumns(table, VELOCITY_COLUMNS);
  const [positions, velocities] = [vectorsIn(block, position), velocity && vectorsIn(block, velocity)];
  // No Earth orbit has a size that is possible both in metres and in kilometres.
  const lengthKm =
    unitKm(position[0], header) ?? (positions.some((each) => norm(each) > GREATEST_RADIUS_KM) ? 1e-3 : 1);
  const speedKmS = (velocity && unitKm(velocity[0], header)) ?? lengthKm;
  // Missions write zeros or NaN where they have no value.
  const hasVelocities = velocities?.some((each) => norm(each) > 0);
  const rows = positions
    .map((each, i) => ({
      tS: timesS[i],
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

function parseFitsOrbit(bytes: Buffer, name: string): SampledTrajectory {
  const { primary, tables } = parseFits(bytes, name);
  for (const table of tables) {
    // Fermi's positions are those at the START of each row.
    const [time, position] = [table.column('TIME', 'START'), vectorColumns(table, POSITION_COLUMNS)];
    if (!time || !position) continue;
    if (table.rows > OEM_LIMITS.rows) table.header.refuse(`it has over ${OEM_LIMITS.rows} rows`, 'split the file');
    const keywords = new TimeKeywords(table.header, primary);
    if (keywords.word('TIMESYS') === 'TDB') table.header.refuse('its times are barycentred', 'give the original file');
    const block = table.allRows(bytes);
    const [times, unitS] = [block.numbers(time), keywords.unitS(time)];
    const origin = Math.floor(times.find((each) => Math.abs(each * unitS) < MAX_SPAN_S) ?? 0);
    const rows = readRows(
      table,
      block,
      position,
      times.map((each) => (each - origin) * unitS),
    );
    return new SampledTrajectory(name, keywords.zero().plus(origin * unitS), [{ rows }]);
  }
  throw new InputError(name, 'no table has a time and a position (X, Y, Z or POSITION)', 'name an orbit file');
}

export function parseOrbit(bytes: Buffer, name: string): SampledTrajectory {
  const unpacked = unpackWhole(bytes, name, OEM_LIMITS.bytes);
  return isFits(unpacked) ? parseFitsOrbit(unpacked, name) : parseOem(decodeText(unpacked), name);
}

/** Reads a CCSDS OEM or a mission's FITS orbit file, plain or gzip. */
export function readOrbit(path: string): SampledTrajectory {
  return parseOrbit(readBytes(path, OEM_LIMITS.bytes), path);
}
