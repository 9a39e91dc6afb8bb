// Catches one pulsar's values in a file that bears another's name.
import { RAD_PER_DEG } from '../../core/constants.js';
import { InputError } from '../../core/input/input-error.js';
import { angleRad } from '../../core/math/vec3.js';
import { samePulsar } from '../../core/pulsar/names.js';
import { phasesOf } from '../../core/pulsar/table-phases.js';
import { phaseDifference } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import type { TimingTable } from '../../proto/messages.js';
import { bundledPulsarNames, findInCatalogue } from '../timing/catalogue.js';
import type { Pulsar } from '../timing/pulsar.js';
import type { ModelLibrary } from './model-library.js';

/** No glitch, orbit or old model changes a pulsar's spin by this share of it, or its place by this much. */
const OTHER_SPIN = 0.005;
const OTHER_PLACE_DEG = 0.1;

interface Likeness {
  readonly pulsar: string;
  readonly spinHz: number;
  readonly apartDeg: number;
  readonly isSameSpin: boolean;
  readonly isSamePlace: boolean;
}

function likenessOf({ name, model, direction }: Pulsar, offered: Pulsar, offeredHz: number, time: Instant): Likeness {
  const spinHz = phaseDifference(model.phaseAt(time.plus(1)), model.phaseAt(time));
  const apartDeg = angleRad(direction, offered.direction) / RAD_PER_DEG;
  const isSameSpin = Math.abs(offeredHz / spinHz - 1) < OTHER_SPIN;
  return { pulsar: name, spinHz, apartDeg, isSameSpin, isSamePlace: apartDeg < OTHER_PLACE_DEG };
}

/** The station's model of a pulsar, and the catalogue's. */
function knownModelsOf(name: string, models: ModelLibrary): Pulsar[] {
  const choice = models.choiceFor(name);
  return [...(choice ? [models.get(choice.inUse)] : []), ...(findInCatalogue(name) ? [models.load({ name })] : [])];
}

/** Refuses a model that is plainly of another pulsar. Gives a warning if only its spin or only its place is far off. */
export function checkSamePulsar(offered: Pulsar, table: TimingTable, models: ModelLibrary, fileName: string): string[] {
  const phases = phasesOf(table);
  const spinHz = phases.frequencyHz(phases.start);
  const likenessesTo = (name: string): Likeness[] =>
    knownModelsOf(name, models).map((known) => likenessOf(known, offered, spinHz, phases.start));
  const own = likenessesTo(offered.name);
  if (own.length === 0 || own.some(({ isSameSpin, isSamePlace }) => isSameSpin && isSamePlace)) return [];

  const [{ isSameSpin, isSamePlace, apartDeg, spinHz: knownHz }] = own;
  const differences = [
    !isSameSpin && `its spin is ${spinHz.toFixed(2)} Hz, not ${knownHz.toFixed(2)} Hz`,
    !isSamePlace && `its position is ${apartDeg.toFixed(1)}° away`,
  ]
    .filter(Boolean)
    .join(', and ');
  const others = [...new Set([...models.choices.map(({ pulsar }) => pulsar), ...bundledPulsarNames()])];
  // A polyco has no position of its own.
  const match = others
    .filter((name) => !samePulsar(name, offered.name))
    .flatMap(likenessesTo)
    .find((other) => other.isSameSpin && (other.isSamePlace || offered.predictor));
  if (!match && (isSameSpin || isSamePlace))
    return [`${fileName} is far from ${offered.name} as it is known: ${differences}`];
  const what = isSameSpin || isSamePlace ? 'these values differ' : 'spin and position differ';
  const problem = `${what} from those of ${offered.name}: ${differences}. They match ${match?.pulsar ?? 'no known pulsar'}`;
  const cure = findInCatalogue(offered.name) ? '' : `, or remove ${offered.name} first if that is what is wrong`;
  throw new InputError(fileName, problem, `correct the name in the file${cure}`);
}
