// The one way in for every orbit file. The content decides the format, not the name, and any file may be gzip.
import { isFits } from '../fits/fits-file.js';
import { unpackWhole } from '../input/byte-source.js';
import { InputError, messageOf, quote } from '../input/input-error.js';
import { decodeText, normaliseText, readBytes } from '../input/text.js';
import { SampledTrajectory } from '../orbit/trajectory.js';
import { parseCcsdsXml } from './ccsds-xml.js';
import { orbitOfElementSets } from './element-sets.js';
import { parseFitsOrbit } from './fits-orbit.js';
import { isHorizons, parseHorizons } from './horizons.js';
import { parseOem } from './oem.js';
import { elementSetsOfJson, hasOmmKeys, parseOmmText } from './omm.js';
import { Orbit, type OrbitPart } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions } from './state-rows.js';
import { hasTwoLineElements, parseTwoLineElements } from './two-line-elements.js';

const HEAD_CHARACTERS = 16_384;

/** Formats that are not read: how each starts, its name, and a way from it to one that is. */
const FOREIGN_FORMATS: readonly (readonly [start: RegExp, name: string, cure: string])[] = [
  [
    /^(DAF\/SPK|NAIF\/DAF|DAFETF )/,
    'a SPICE SPK kernel',
    "convert it to an OEM with NAIF's spk2oem, or ask JPL Horizons for a vector table; a kernel of the planets goes to --ephemeris",
  ],
  [
    /^\s*#[a-d][PV ]\d{4} [ \d]\d /,
    'an SP3 file',
    "convert it to a CCSDS OEM, as with Orekit's SP3Parser and OemWriter, and in GCRF for the best result",
  ],
  [/^\s*stk\.v\.\d/im, 'an STK ephemeris', 'export the orbit from STK as a CCSDS OEM'],
  [
    /^\s*CCSDS_OPM_VERS|<(\w+:)?opm[\s>]/im,
    'a CCSDS orbit parameter message (OPM), with a single state',
    'put that state in the scenario as positionKm and velocityKmS, or export an OEM',
  ],
];

/** An OMM, or a table as the Horizons API wraps it. */
function parseJsonOrbit(text: string, name: string, options: OrbitOptions): Orbit {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(name, `this is not valid JSON: ${quote(messageOf(error))}`, 'check that it is whole');
  }
  const { result } = json as { result?: unknown };
  if (typeof result === 'string') return parseHorizons(normaliseText(result), name, options);
  return orbitOfElementSets(elementSetsOfJson(json, name), name, options);
}

export function parseOrbit(bytes: Buffer, name: string, options: OrbitOptions = {}): Orbit {
  const unpacked = unpackWhole(bytes, name, ORBIT_LIMITS.bytes);
  if (isFits(unpacked)) return parseFitsOrbit(unpacked, name, options);
  const text = decodeText(unpacked);
  const head = text.slice(0, HEAD_CHARACTERS);
  const foreign = FOREIGN_FORMATS.find(([start]) => start.test(head));
  if (foreign) throw new InputError(name, `this is ${foreign[1]}, which is not read as an orbit`, foreign[2]);
  if (/^\s*<[?!a-z]/i.test(head)) return parseCcsdsXml(text, name, options);
  if (/^\s*(\[\s*[{\]]|\{)/.test(head)) return parseJsonOrbit(text, name, options);
  // An OEM may quote in its comments whatever it was made from.
  if (/^[ \t"]*CCSDS_OEM_VERS/im.test(head)) return parseOem(text, name, options);
  if (hasOmmKeys(head)) return orbitOfElementSets(parseOmmText(text, name), name, options);
  if (/^[ \t"]*META_START/im.test(text)) return parseOem(text, name, options);
  if (isHorizons(text)) return parseHorizons(text, name, options);
  if (hasTwoLineElements(head)) return orbitOfElementSets(parseTwoLineElements(text, name), name, options);
  const cure =
    "give a CCSDS OEM or OMM, two-line elements, a JPL Horizons vector table, or a mission's FITS orbit file";
  throw new InputError(name, 'this is no kind of orbit file that is known', cure);
}

/** What spans the step from the last row of one file to the first of the next, as between a mission's daily files. */
function bridgesBetween(parts: readonly OrbitPart[]): OrbitPart[] {
  const startOf = ({ trajectory }: OrbitPart): number => trajectory.epoch.roughTtS + trajectory.startS;
  const inOrder = parts.toSorted((a, b) => startOf(a) - startOf(b));
  return inOrder.slice(1).flatMap(({ trajectory: later, origin }, i) => {
    const part = inOrder[i];
    const areRows = part.trajectory instanceof SampledTrajectory && later instanceof SampledTrajectory;
    const trajectory = areRows && part.origin === origin && part.trajectory.bridgeTo(later);
    return trajectory ? [{ ...part, trajectory }] : [];
  });
}

/**
 * Several files add up; where they overlap, the later one in the list holds. The result is about the first file's own
 * centre: `about` moves it to another.
 */
export function readOrbit(paths: string | readonly string[], options: OrbitOptions = {}): Orbit {
  const files = [paths].flat().map((path) => parseOrbit(readBytes(path, ORBIT_LIMITS.bytes), path, options));
  const parts = files.flatMap((file) => file.parts);
  return files.length === 1 ? files[0] : new Orbit([...parts, ...bridgesBetween(parts)]);
}
