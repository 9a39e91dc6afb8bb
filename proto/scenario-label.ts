import { quote } from '../core/input/input-error.js';
import { samePulsar } from '../core/pulsar/names.js';
import { formatUtc } from '../core/time/utc.js';
import { type ScenarioLabel, type Time, instantOf } from './messages.js';
import { MAX_PULSARS, MAX_TIME_S } from './table-limits.js';

/** The same epoch written in another time scale differs by less. */
const SAME_EPOCH_S = 1e-3;

function dateOf(time: Time): string {
  return Math.abs(time.seconds + time.fraction) < MAX_TIME_S ? `${formatUtc(instantOf(time))}Z` : 'no date';
}

function isSameTime(a: Time, b: Time): boolean {
  return Math.abs(a.seconds - b.seconds + a.fraction - b.fraction) < SAME_EPOCH_S;
}

function namesNotIn(names: readonly string[], others: readonly string[]): string {
  const missing = names.slice(0, MAX_PULSARS).filter((name) => !others.some((other) => samePulsar(name, other)));
  return missing.map((name) => name.slice(0, 64)).join(', ');
}

/** An alarm's text, if a peer's epoch, centre or pulsars are not ours. What either does not know is not compared. */
export function scenarioMismatch(own: ScenarioLabel, theirs: ScenarioLabel, peer: string): string | undefined {
  const [ownCentre, theirCentre] = [own.centre || 'earth', theirs.centre || 'earth'];
  const arePulsarsKnown = own.pulsars.length > 0 && theirs.pulsars.length > 0;
  const extra = arePulsarsKnown && namesNotIn(theirs.pulsars, own.pulsars);
  const lacking = arePulsarsKnown && namesNotIn(own.pulsars, theirs.pulsars);
  const differences = [
    own.epoch &&
      theirs.epoch &&
      !isSameTime(own.epoch, theirs.epoch) &&
      `its epoch is ${dateOf(theirs.epoch)}, not ${dateOf(own.epoch)}`,
    ownCentre !== theirCentre && `its centre is ${quote(theirCentre)}, not ${quote(ownCentre)}`,
    extra && `it also has ${extra}`,
    lacking && `it lacks ${lacking}`,
  ].filter(Boolean);
  if (differences.length === 0) return undefined;
  const which = theirs.name ? `another scenario, ${quote(theirs.name)}` : 'another scenario';
  return `${peer} runs ${which}: ${differences.join('; ')}. Start both on the same one`;
}
