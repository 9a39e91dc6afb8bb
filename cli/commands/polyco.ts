import { basename, extname } from 'node:path';
import type { Command } from 'commander';
import { Kernels, openEphemeris } from '../../core/ephemeris/kernels.js';
import { InputError } from '../../core/input/input-error.js';
import { writeOutput } from '../../core/output/drafts.js';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { parseDurationS, parseUtc } from '../../core/time/parse-time.js';
import { leapSecondWarnings } from '../../core/time/utc.js';
import { loadTimingModel } from '../../ground/timing/catalogue.js';
import { writePolyco } from '../../ground/timing/predictors/write-polyco.js';
import { numberFlag } from '../flags.js';
import { type JsonFlag, printResult, warn } from '../print.js';

interface PolycoFlags extends JsonFlag {
  readonly start: string;
  readonly duration: string;
  readonly out: string;
  readonly error: string;
  readonly span?: number;
  readonly coefficients?: number;
  readonly ephemeris?: string;
}

function polyco(pulsar: string, flags: PolycoFlags): void {
  const start = parseUtc(flags.start, '--start');
  const durationS = parseDurationS(flags.duration, '--duration');
  if (!(durationS > 0 && durationS < 4e9)) throw new InputError('--duration', 'it is 0, or over a century', 'try 3d');
  const toleranceS = parseDurationS(flags.error, '--error');
  if (toleranceS < 1e-10) throw new InputError('--error', 'the model is not that smooth', 'give at least 0.1ns');
  const end = start.plus(durationS);
  const kernels = flags.ephemeris === undefined ? Kernels.in().covering(start, end) : openEphemeris(flags.ephemeris);
  const model = loadTimingModel(pulsar, kernels);
  refuseOverwriting([flags.out], [model.path, model.solarSystem.ephemeris.path]);

  const name = model.name ?? basename(model.path, extname(model.path));
  const request = { start, end, toleranceS, spanMinutes: flags.span, coefficients: flags.coefficients };
  const { text, errorS, ...layout } = writePolyco(model, name, request);
  writeOutput(flags.out, text);
  const warnings = [...model.warnings, ...model.warningsFor(start, end), ...leapSecondWarnings(end)];
  warnings.forEach(warn);
  printResult(flags, { pulsar: name, file: flags.out, ...layout, errorNs: errorS * 1e9, warnings }, [
    `Wrote ${flags.out}: ${name} at the geocentre, within ${(errorS * 1e9).toPrecision(2)} ns of its full model.`,
    `${layout.spans} spans of ${layout.spanMinutes} min, each with ${layout.coefficients} coefficients.`,
  ]);
}

export function define(command: Command): void {
  command
    .argument('<pulsar>', 'a par file, or a bundled pulsar such as B1937+21')
    .requiredOption('--start <utc>', 'as in 2017-02-25T00:00:00Z')
    .option('--duration <time>', 'in s, min, h or d', '3d')
    .option('--out <file>', 'where to write them', 'polyco.dat')
    .option('--error <time>', 'the greatest error allowed, in ns, us or ms', '1ns')
    .option('--span <minutes>', 'fix the span', numberFlag('--span', { min: 1, max: 1440, whole: true }))
    .option(
      '--coefficients <count>',
      'fix their number',
      numberFlag('--coefficients', { min: 2, max: 20, whole: true }),
    )
    .option('--ephemeris <kernel>', "a JPL kernel, by name or file, in place of the nearest to the model's own")
    .action(polyco);
}
