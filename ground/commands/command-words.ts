// A command's arguments, as one operator would tell them to another.
import { sentenceCase } from '../pages/format.js';
import type { WrittenAction } from './command-request.js';

/** By the ending of an argument's name, longest first. */
const UNITS = { KmS: 'km/s', MS: 'm/s', Km: 'km', Deg: '°', S: 's' };

/** To the second, and without the letters that make UTC text hard to scan. */
export function readable(utc: unknown): string {
  return String(utc).slice(0, 19).replace('T', ' ');
}

function amount(value: unknown): string {
  if (Array.isArray(value)) return `(${value.map(amount).join(', ')})`;
  if (typeof value === 'number') return String(Number(value.toPrecision(9))).replace(/^-/, '−');
  if (typeof value !== 'string') return JSON.stringify(value);
  return /^\d{4}-\d\d-\d\dT/.test(value) ? `${readable(value)} UTC` : value;
}

/** `sigmaKm: 5` becomes `sigma 5 km`. */
function argumentWords([key, value]: [string, unknown]): string {
  const [ending = '', unit = ''] = Object.entries(UNITS).find(([each]) => key.endsWith(each)) ?? [];
  return `${sentenceCase(key.slice(0, key.length - ending.length)).toLowerCase()} ${amount(value)} ${unit}`.trim();
}

function scheduleWords(observations: readonly { pulsar: string; start: string; end: string }[]): string {
  const pulsars = [...new Set(observations.map(({ pulsar }) => pulsar))].join(', ');
  const count = observations.length === 1 ? 'one observation' : `${observations.length} observations`;
  return `${count} of ${pulsars}, from ${readable(observations[0]?.start)} to ${amount(observations.at(-1)?.end)}`;
}

export function argumentsInWords({ type, ...given }: WrittenAction): string {
  const { pulsar, version, at, time } = given as Record<string, string | undefined>;
  switch (type) {
    case 'setMode':
      return `to ${amount(given.mode)}`;
    case 'setState':
      return (
        `position ${amount(given.positionKm)} ± ${amount(given.sigmaKm)} km, ` +
        `velocity ${amount(given.velocityKmS)} ± ${amount(given.sigmaKmS)} km/s, ${time ? `at ${amount(time)}` : 'on arrival'}`
      );
    case 'enablePulsar':
      return `${given.enabled ? 'use' : 'stop using'} ${pulsar}`;
    case 'point':
      return `at ${pulsar}`;
    case 'followSchedule':
      return scheduleWords(given.observations as never);
    case 'setParameter':
      return `${amount(given.name)} to ${amount(given.value)}`;
    case 'validateTable':
      return `upload ${amount(given.uploadId)}${given.allowJump ? ', allowing a jump' : ''}`;
    case 'activateTable':
      return `version ${version} of ${pulsar}, ${at ? `at ${amount(at)}` : 'at once'}`;
    case 'dumpTable':
      return `${version ? `version ${version}` : 'the active table'} of ${pulsar}`;
    case 'rollBackTable':
    case 'removePulsar':
      return `${pulsar}`;
    default:
      return Object.entries(given).map(argumentWords).join(', ');
  }
}
