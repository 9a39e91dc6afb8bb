import { basename, extname } from 'node:path';
import type { EphemerisChoice } from '../../core/ephemeris/kernels.js';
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

/** A pulsar by its parts, as paths or as text. Whatever is left out comes from the catalogue. */
export interface PulsarSpec {
  readonly name?: string;
  readonly par?: string | ModelFile;
  /** A TEMPO polyco or a TEMPO2 Chebyshev predictor. */
  readonly polyco?: string | ModelFile;
  readonly profile?: string | ModelFile;
}

/** What a detector sees of a pulsar. The rates are for 1800 cm², outside the belts. */
interface Emission {
  readonly profile: ProfileShape;
  readonly pulsedRateCps: number;
  readonly backgroundRateCps: number;
  readonly dwellS: number;
}

export interface Pulsar extends Emission {
  readonly name: string;
  /** The full model. Beside a predictor it still gives the direction, and the bench's truth. */
  readonly model: TimingModel;
  /** If there is one, tables take their polynomials from it. */
  readonly predictor?: Predictor;
  /** A unit vector. */
  readonly direction: Vec3;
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
  dwellS: 1800,
};

const bundledProfiles = new Map<string, ProfileFile>();

/** Kept, since a campaign loads the same few pulsars hundreds of times. */
function bundledProfile(path: string): ProfileFile {
  const profile = bundledProfiles.get(path) ?? parseProfileFile(readModelFile(path));
  bundledProfiles.set(path, profile);
  return profile;
}

/** A bundled name, or the path of a par file or predictor, as a spec. */
function specOf(nameOrPath: string): PulsarSpec {
  if (findInCatalogue(nameOrPath)) return { name: nameOrPath };
  const path = modelPathOf(nameOrPath);
  return kindOfModelFile(readModelFile(path)) === 'polyco' ? { polyco: path } : { par: path };
}

/** The catalogue's par file, for a pulsar given by name or by predictor alone. */
function bundledPar(name: string = '', predictor?: { path: string; name: string }): ModelFile {
  const files = findInCatalogue(name) ?? findInCatalogue(predictor?.name ?? '');
  if (files) return readModelFile(files.par);
  if (predictor) throw new InputError(predictor.path, 'it does not say where the pulsar is', 'give its par file too');
  const hint = suggest(canonicalPulsarName(name), bundledPulsarNames());
  throw new InputError(`pulsar ${quote(name)}`, 'this is not a bundled pulsar', `give its par file, or ${hint}`);
}

/**
 * Catches one pulsar's file given for another. A label of the user's own may go with any file, and outside the
 * catalogue a B name and a J name cannot be told to differ.
 */
function checkSamePulsar(name: string, files: readonly ({ path: string; name?: string } | undefined)[]): void {
  const isDesignation = (text: string = ''): boolean => /^[BJ]?\d{4}[+-]\d/i.test(canonicalPulsarName(text));
  const wanted = [name, ...files.map((file) => file?.name)].find(isDesignation) ?? name;
  for (const file of files) {
    if (!file?.name || !isDesignation(file.name) || samePulsar(file.name, wanted)) continue;
    if (findInCatalogue(file.name) ?? findInCatalogue(wanted)) {
      throw new InputError(file.path, `this is for ${quote(file.name)}, not ${quote(wanted)}`, 'give the right file');
    }
  }
}

/** The user's profile, with the catalogue's or made-up values for whatever it leaves out. */
function completeProfile(name: string, model: TimingModel, own?: ProfileFile): Emission & { warnings: string[] } {
  const bundled = findInCatalogue(name) ?? findInCatalogue(model.name ?? '');
  const known = { ...(bundled && bundledProfile(bundled.profile)), ...own };
  const { components, bins, pulsedRateCps, backgroundRateCps, dwellS } = { ...STAND_IN, ...known };
  const isMadeUp = known.pulsedRateCps === undefined || known.backgroundRateCps === undefined;
  const doubts = [
    isMadeUp && `it is not in the catalogue, so its ${own ? 'rates are' : 'profile and rates are'} made up`,
    !own && bundled && model.path !== bundled.par && "the catalogue's profile may not share this par file's phase zero",
  ].filter((doubt) => typeof doubt === 'string');
  const warnings = doubts.map((doubt) => `${name}: ${doubt}; for real photons, make a profile with xnav calibrate`);
  return { profile: { components, bins }, pulsedRateCps, backgroundRateCps, dwellS, warnings };
}

/**
 * A pulsar from a bundled name, the path of a par file or predictor, or its parts.
 * @param options.ephemeris by default, the nearest to the par file's own among the user's kernels
 */
export function loadPulsar(nameOrSpec: string | PulsarSpec, options: { ephemeris?: EphemerisChoice } = {}): Pulsar {
  const spec = typeof nameOrSpec === 'string' ? specOf(nameOrSpec) : nameOrSpec;
  const polyco = spec.polyco ? readModelFile(spec.polyco) : undefined;
  const modelOf = (predicted?: string): TimingModel => {
    const named = polyco && { path: polyco.path, name: predicted ?? '' };
    return new TimingModel(spec.par ? readModelFile(spec.par) : bundledPar(spec.name, named), options.ephemeris);
  };
  const predictor = polyco && new Predictor(polyco, spec.name, modelOf);
  const model = predictor?.model ?? modelOf();
  const par = model.file;
  const profile = spec.profile ? readModelFile(spec.profile) : undefined;
  const own = profile && parseProfileFile(profile);

  const name = canonicalPulsarName(spec.name ?? model.name ?? predictor?.name ?? basename(par.path, extname(par.path)));
  checkSamePulsar(name, [model, predictor, profile && { path: profile.path, name: own?.pulsar }]);
  const { warnings, ...emission } = completeProfile(name, model, own);
  return {
    name,
    model,
    predictor,
    direction: model.direction,
    ...emission,
    sources: { par, polyco, profile },
    files: [spec.par ?? par.path, spec.polyco, spec.profile].filter((source) => typeof source === 'string'),
    warnings: [
      ...model.warnings,
      ...(predictor ? [...predictor.warnings, ...predictor.warningsBeside(model)] : []),
      ...warnings,
    ],
  };
}
