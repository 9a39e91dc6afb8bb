// What `fold` and `calibrate` share: the flags that name photons, a model and an orbit, and the plot.
import type { Command } from 'commander';
import { openEphemeris } from '../core/ephemeris/kernels.js';
import { InputError } from '../core/input/input-error.js';
import { readOrbit } from '../core/orbit-files/orbit-file.js';
import { parseUtc } from '../core/time/parse-time.js';
import type { Observation } from '../ground/calibration/fold-observation.js';
import { loadPhaseSource } from '../ground/calibration/phase-source.js';
import { cutsEnergy } from '../ground/calibration/selection.js';
import { openPhotons } from '../hil/replay/events/open-photons.js';
import { numberFlag } from './flags.js';
import { type ClockFlag, type OrbitFlags, addClockFlag, addOrbitFlags } from './mission-flags.js';
import type { JsonFlag } from './print.js';

export interface ObservationFlags extends JsonFlag, OrbitFlags, ClockFlag {
  readonly model: string;
  readonly par?: string;
  readonly weights?: string;
  readonly ephemeris?: string;
  readonly epoch?: string;
  readonly board?: string;
  readonly minKev?: number;
  readonly maxKev?: number;
  readonly bins: number;
  readonly plot: string | false;
}

export function addObservationFlags(command: Command): Command {
  command
    .argument(
      '<events>',
      'a saved capture, or a FITS or CSV file timed at the spacecraft, the geocentre or the barycentre',
    )
    .requiredOption('--model <file>', 'a par file, a geocentric polyco or predictor, or a bundled pulsar');
  return addClockFlag(addOrbitFlags(command, "the spacecraft's orbit"))
    .option('--par <file>', "beside a polyco or predictor: the pulsar's position, unless it is a bundled one")
    .option('--ephemeris <kernel>', "a JPL kernel, by name or file, in place of the nearest to the model's own")
    .option('--epoch <utc>', 'what the seconds count from, in a CSV file or capture that does not say')
    .option('--board <format>', 'the format of a saved capture: a bundled name, or a file')
    .option('--min-kev <energy>', 'leave out softer photons', numberFlag('--min-kev', { min: 0 }))
    .option('--max-kev <energy>', 'leave out harder photons', numberFlag('--max-kev', { min: 0 }))
    .option('--bins <count>', 'bins in the profile shown', numberFlag('--bins', { min: 2, max: 1024, whole: true }), 64)
    .option('--plot <file>', 'where to write the plot', `out/${command.name()}.html`)
    .option('--no-plot', 'write no plot');
}

export async function openObservation(path: string, flags: ObservationFlags): Promise<Observation> {
  const { minKev, maxKev } = flags;
  if ((minKev ?? 0) >= (maxKev ?? Infinity)) throw new InputError('--max-kev', 'the band is empty', 'raise it');
  const selection = { minKev, maxKev };
  const ephemeris = flags.ephemeris === undefined ? undefined : openEphemeris(flags.ephemeris);
  const source = loadPhaseSource(flags.model, { par: flags.par, ephemeris });
  if (flags.orbitFrame && !flags.orbit) throw new InputError('--orbit-frame', 'there is no orbit file', 'add --orbit');
  const orbit = flags.orbit && readOrbit(flags.orbit, { frame: flags.orbitFrame }).about('earth', ephemeris);
  const epoch = flags.epoch === undefined ? undefined : parseUtc(flags.epoch, '--epoch');
  const { board, weights, clockFile } = flags;
  const events = await openPhotons(path, { epoch, board, weights, clockFile, timesOnly: !cutsEnergy(selection) });
  return { events, source, orbit, selection };
}
