import { existsSync, readdirSync } from 'node:fs';
import { bundledPath } from '../../core/bundled.js';
import type { EphemerisChoice } from '../../core/ephemeris/kernels.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { canonicalPulsarName } from '../../core/pulsar/names.js';
import { kindOfModelFile, readModelFile } from './model-file.js';
import { TimingModel } from './model/timing-model.js';

const FOLDER = bundledPath('configs', 'pulsars');
let names: string[] | undefined;

export function bundledPulsarNames(): string[] {
  names ??= readdirSync(FOLDER)
    .filter((file) => file.endsWith('.par'))
    .map((file) => file.slice(0, -'.par'.length))
    .sort();
  return [...names];
}

/** The files of a bundled pulsar, by any of its names. */
export function findInCatalogue(name: string): { par: string; profile: string } | undefined {
  const usual = canonicalPulsarName(name);
  if (!bundledPulsarNames().includes(usual)) return undefined;
  const [par, profile] = ['par', 'profile.yaml'].map((ending) =>
    bundledPath('configs', 'pulsars', `${usual}.${ending}`),
  );
  return { par, profile };
}

/** The path of a pulsar's model, from a bundled name or from a path. */
export function modelPathOf(nameOrPath: string): string {
  const bundled = findInCatalogue(nameOrPath);
  if (bundled) return bundled.par;
  if (existsSync(nameOrPath) || /[/\\]|\.[a-z]\w*$/i.test(nameOrPath)) return nameOrPath;
  const cure = suggest(canonicalPulsarName(nameOrPath), bundledPulsarNames());
  throw new InputError(`pulsar ${quote(nameOrPath)}`, 'this is neither a bundled pulsar nor a file', cure);
}

/** The full model of a bundled pulsar or a par file. */
export function loadTimingModel(nameOrPath: string, ephemeris?: EphemerisChoice): TimingModel {
  const file = readModelFile(modelPathOf(nameOrPath));
  if (kindOfModelFile(file) !== 'polyco') return new TimingModel(file, ephemeris);
  throw new InputError(file.path, 'this is a polyco or predictor', 'give a par file');
}
