import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundledPath } from '../../core/bundled.js';
import { explainFileError } from '../../core/input/input-error.js';
import { isFile } from '../../core/input/path-or-name.js';
import { isAddress, shownFlight } from '../guest/settings.js';
import { orbitPathsOf } from '../scenario/orbit-settings.js';
import type { Scenario } from '../scenario/scenario.js';
import { kernelsOf, pulsarsOf } from '../world/pulsars.js';
import { trueModelsOf } from '../world/true-pulsars.js';

function digest(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 24);
}

function digestOfFile(path: string): string {
  try {
    return digest([readFileSync(path)]);
  } catch (error) {
    throw explainFileError(error, path);
  }
}

export function releaseName(): string {
  return (JSON.parse(readFileSync(bundledPath('package.json'), 'utf8')) as { version: string }).version;
}

/** Changes with any of the code that flies a case, so that no result outlives the software that gave it. */
export function buildFingerprint(): string {
  const files = ['core', 'proto', 'fsw', 'ground', 'hil'].flatMap((layer) => {
    const folder = bundledPath('dist', layer);
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.js'));
    return names.sort().map((name) => join(folder, name));
  });
  return digest([releaseName(), ...files.map(digestOfFile)]);
}

/** A guest's command, with each file that it names taken by content, so that it may lie elsewhere on another machine. */
export function guestFingerprint(flight: string): string {
  if (isAddress(flight)) return digest([shownFlight(flight)]);
  const written = flight.replace(/\d*>+\s*\S+/g, '').match(/"[^"]*"|'[^']*'|[^\s=]+/g) ?? [];
  const words = written.map((word) => word.replace(/^["']|["']$/g, ''));
  const hasInterpreter = words.slice(1).some(isFile);
  return digest(
    words.map((word, i) => (i === 0 && hasInterpreter ? basename(word) : isFile(word) ? digestOfFile(word) : word)),
  );
}

/** A guest's case has a name of its own, so that it is never taken for ours. */
export function withGuest(fingerprint: string, guest?: string): string {
  return guest === undefined ? fingerprint : digest([fingerprint, guest]);
}

/** Names all that a result depends on, but for the seed: the release, the settings, and the content of every file. */
export class Fingerprinter {
  private readonly release = releaseName();
  private readonly fileDigests = new Map<string, string>();

  /** @throws InputError if the scenario's files cannot be read */
  of(scenario: Scenario): string {
    const { pulsars, written } = scenario;
    const skyFiles = pulsars.flatMap((spec) => (typeof spec === 'string' ? [] : [spec.truePar, spec.trueProfile]));
    const kernels = kernelsOf([...pulsarsOf(scenario), ...trueModelsOf(scenario)]);
    const ownFiles = [...orbitPathsOf(scenario), ...kernels, ...skyFiles].filter((path) => path !== undefined);
    const key = JSON.stringify([ownFiles, pulsars]);
    const files =
      this.fileDigests.get(key) ??
      digest([...ownFiles, ...pulsarsOf(scenario).flatMap((pulsar) => pulsar.files)].map(digestOfFile));
    this.fileDigests.set(key, files);
    const fields = [scenario.forces, scenario.filterForces].flatMap(({ field }) =>
      field ? [JSON.stringify(field)] : [],
    );
    return digest([this.release, JSON.stringify(written), files, ...fields]);
  }
}
