import { type Command, Option } from 'commander';
import { REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { writeOutput } from '../../core/output/drafts.js';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { type CalibrationOptions, calibrate } from '../../ground/calibration/calibrate.js';
import { describeCalibration, renderFoldPage } from '../../ground/calibration/fold-page.js';
import { formatProfileFile } from '../../ground/timing/profile-file.js';
import { numberFlag } from '../flags.js';
import { type ObservationFlags, addObservationFlags, openObservation } from '../observation-flags.js';
import { printResult, warn } from '../print.js';

type CalibrateFlags = ObservationFlags & CalibrationOptions & { readonly out: string };

async function calibrateCommand(path: string, flags: CalibrateFlags): Promise<void> {
  const observation = await openObservation(path, flags);
  const inputs = [
    path,
    observation.source.path,
    flags.par,
    ...(flags.orbit ?? []),
    flags.clockFile,
    flags.ephemeris,
    flags.template,
  ];
  refuseOverwriting([flags.out, flags.plot], inputs);
  const calibration = await calibrate(observation, flags);
  const { profile, fold, fit, exposureS, offsetSigma } = calibration;
  const figures = describeCalibration(calibration);
  writeOutput(flags.out, formatProfileFile(profile));
  if (flags.plot) {
    writeOutput(flags.plot, renderFoldPage(observation, fold, { bins: flags.bins, expected: fit.expected, figures }));
  }

  fold.warnings.forEach(warn);
  const files = [flags.out, flags.plot].filter(Boolean);
  const measured = {
    events: fold.events,
    uncovered: fold.uncovered,
    exposureS,
    shape: fit.method,
    offset: fit.offset,
    offsetSigma,
  };
  printResult(flags, { ...profile, ...measured, files, warnings: fold.warnings }, [
    `${profile.pulsar}: ${fold.events} events in ${exposureS.toFixed(0)} s`,
    ...figures.map(({ label, value, note }) => `  ${label.padEnd(14)}${String(value).padEnd(11)}${note}`),
    ...files.map((file) => `Wrote ${file}`),
  ]);
}

export function define(command: Command): void {
  const shape = new Option('--shape <method>', 'slide the template, fit Gaussians, or smooth the bins');
  addObservationFlags(command)
    .option('--out <file>', 'where to write the profile, ready for upload', 'profile.yaml')
    .addOption(shape.choices(['auto', 'template', 'gaussians', 'bins']).default('auto'))
    .option('--template <file>', "a profile to measure the phase offset from, instead of the catalogue's")
    .option('--area-cm2 <area>', "the detector's area", numberFlag('--area-cm2', { min: 0.01 }), REFERENCE_AREA_CM2)
    .option('--no-belts', 'take the background as measured, without dividing out the radiation belts')
    .action(calibrateCommand);
}
