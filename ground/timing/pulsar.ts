import { basename, extname } from 'node:path';
import type { Ephemeris } from '../../core/ephemeris/ephemeris.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import type { Vec3 } from '../../core/math/vec3.js';
import { canonicalPulsarName, samePulsar } from '../../core/pulsar/names.js';
import type { ProfileShape } from '../../core/pulsar/profile.js';
import { bundledPulsarNames, findInCatalogue, modelPathOf } from './catalogue.js';
import { type ModelFile, kindOfModelFile, readModelFile } from './model-file.js';
import { TimingModel } from './model/timing-model.js';
import { Predictor } from './predictors/predictor.js';
import { type ProfileFile, parseProfileFile } from './profile-file.js';

export { bundledPulsarNames };
export type { ModelFile, TimingModel };

/** A pulsar by its parts, as paths or as text. Whatever is left out comes from the catalogue. */
export interface PulsarSpec {
  readonly name?: string;
  readonly par?: string | ModelFile;
  /** A TEMPO polyco or a TEMPO2 Chebyshev predictor. */
  readonly polyco?: string | ModelFile;
  readonly profile?: string | ModelFile;
}

export interface Pulsar {
  readonly name: string;
  /** The full model. Beside a predictor it still gives the direction, and the bench's truth. */
  readonly model: TimingModel;
  /** If there is one, tables take their polynomials from it. */
  readonly predictor?: Predictor;
  /** A unit vector. */
  readonly direction: Vec3;
  readonly profile: ProfileShape;
  /** On 1800 cm², outside the belts. */
  readonly pulsedRateCps: number;
  readonly backgroundRateCps: number;
  readonly dwellS: number;
  /** With the name, these make the same pulsar again with no disk. */
  readonly sources: { readonly par: ModelFile; readonly polyco?: ModelFile; readonly profile?: ModelFile };
  /** The paths that were read from disk, for watching. */
  readonly files: string[];
  readonly warnings: string[];
}

/** For a pulsar that is not in the catalogue and has no profile of its own. */
const STAND_IN = {
  components: [{ phase: 0, sigma: 0.05, weight: 1 }],
  bins: [],
  pulsedRateCps: 0.1,
  backgroundRateCps: 0.2,
};
const DEFAULT_DWELL_S = 1800;

const bundledProfiles = new Map<string, ProfileFile>();

/** Kept, since a campaign loads the same few pulsars hundreds of times. */
function bundledProfile(path: string): ProfileFile {
  const profile = bundledProfiles.get(path) ?? parseProfileFile(readModelFile(path));
  bundledProfiles.set(path, profile);
  return profile;
}

/** A bundled name, or the path of a par file or predictor, as a spec. */
export function specOf(nameOrPath: string): PulsarSpec {
  if (findInCatalogue(nameOrPath)) return { name: nameOrPath };
  const path = modelPathOf(nameOrPath);
  return kindOfModelFile(readModelFile(path)) === 'polyco' ? { polyco: path } : { par: path };
}

function bundledPar(name: string | undefined, polyco?: ModelFile): string {
  const par = findInCatalogue(name ?? '')?.par;
  if (par) return par;
  const place = polyco?.path ?? `pulsar ${quote(name ?? '')}`;
  if (polyco) throw new InputError(place, 'a predictor does not say where the pulsar is', 'give its par file as well');
  const hint = suggest(canonicalPulsarName(name ?? ''), bundledPulsarNames());
  throw new InputError(place, 'this is not a bundled pulsar', `give its par file, or ${hint}`);
}

/** A name of the user's own choosing may label any file, but two real names must agree. */
function checkSamePulsar(claims: [path: string, name: string | undefined][]): void {
  const named = claims.filter((claim): claim is [string, string] => /^[BJ]?\d{4}[+-]\d/i.test(claim[1] ?? ''));
  const [path, stranger] =
    named.find(([, name]) => !samePulsar(name, named[0][1]) && mustDiffer(name, named[0][1])) ?? [];
  if (path && stranger) {
    throw new InputError(path, `this is for ${quote(stranger)}, not ${quote(named[0][1])}`, 'give the right file');
  }
}

/** Outside the catalogue, one pulsar may go by a B name and a J name that nothing here can match. */
function mustDiffer(a: string, b: string): boolean {
  return findInCatalogue(a) !== undefined || findInCatalogue(b) !== undefined;
}

function describeProfile(name: string, own: ProfileFile | undefined, isBundled: boolean, hasOwnPar: boolean): string[] {
  const cure = 'for real photons, make a profile with xnav calibrate';
  if (!isBundled && (own?.pulsedRateCps === undefined || own.backgroundRateCps === undefined)) {
    return [`${name}: not in the catalogue, so its ${own ? 'rates are' : 'profile and rates are'} made up; ${cure}`];
  }
  return !own && hasOwnPar
    ? [`${name}: the catalogue's profile may not share this par file's phase zero; ${cure}`]
    : [];
}

/** A pulsar from a bundled name, the path of a par file or predictor, or its parts. */
export function loadPulsar(nameOrSpec: string | PulsarSpec, options: { ephemeris?: Ephemeris } = {}): Pulsar {
  const spec = typeof nameOrSpec === 'string' ? specOf(nameOrSpec) : nameOrSpec;
  const [ownPar, polyco, profile] = [spec.par, spec.polyco, spec.profile].map((source) =>
    source ? readModelFile(source) : undefined,
  );
  const predictor = polyco && new Predictor(polyco, spec.name);
  const par =
    ownPar ??
    readModelFile(bundledPar(findInCatalogue(spec.name ?? '') ? spec.name : (predictor?.name ?? spec.name), polyco));
  const model = new TimingModel(par, options.ephemeris);
  const name = canonicalPulsarName(spec.name ?? model.name ?? predictor?.name ?? basename(par.path, extname(par.path)));
  const own = profile && parseProfileFile(profile);
  checkSamePulsar([
    [name, name],
    [par.path, model.name],
    [polyco?.path ?? '', predictor?.name],
    [profile?.path ?? '', own?.pulsar && canonicalPulsarName(own.pulsar)],
  ]);

  const bundled = findInCatalogue(name) ?? findInCatalogue(model.name ?? '');
  const { components, bins, ...facts } = { ...STAND_IN, ...(bundled && bundledProfile(bundled.profile)), ...own };
  const hasOwnPar = par.path !== bundled?.par;
  return {
    name,
    model,
    predictor,
    direction: model.direction,
    profile: { components, bins },
    pulsedRateCps: facts.pulsedRateCps,
    backgroundRateCps: facts.backgroundRateCps,
    dwellS: facts.dwellS ?? DEFAULT_DWELL_S,
    sources: { par, polyco, profile },
    files: [spec.par ?? par.path, spec.polyco, spec.profile].filter((source) => typeof source === 'string'),
    warnings: [...model.warnings, ...(predictor?.warnings ?? []), ...describeProfile(name, own, !!bundled, hasOwnPar)],
  };
}
