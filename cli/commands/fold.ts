import type { Command } from 'commander';
import { writeOutput } from '../../core/output/drafts.js';
import { refuseOverwriting } from '../../core/output/overwriting.js';
import { foldEvents, rebin } from '../../ground/calibration/fold-observation.js';
import { renderFoldPage } from '../../ground/calibration/fold-page.js';
import { hTest } from '../../ground/calibration/h-test.js';
import { withPhaseFile } from '../../ground/calibration/phase-file.js';
import { spansOnTarget } from '../../ground/calibration/selection.js';
import { type ObservationFlags, addObservationFlags, openObservation } from '../observation-flags.js';
import { printResult, warn } from '../print.js';

interface FoldFlags extends ObservationFlags {
  readonly phases?: string;
  readonly goodTimes?: boolean;
}

const BARS = '▁▂▃▄▅▆▇█';

function sparkline(counts: readonly number[]): string {
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  return counts.map((count) => BARS[Math.round(((BARS.length - 1) * (count - least)) / (most - least || 1))]).join('');
}

async function fold(path: string, flags: FoldFlags): Promise<void> {
  const opened = await openObservation(path, flags);
  const { events, source } = opened;
  refuseOverwriting(
    [flags.phases, flags.plot],
    [path, source.path, flags.par, ...(flags.orbit ?? []), flags.clockFile, flags.ephemeris],
  );
  const spans = flags.goodTimes ? spansOnTarget(events, source.pulsar) : undefined;
  const observation = { ...opened, selection: { ...opened.selection, spans } };
  const folded = await (flags.phases === undefined
    ? foldEvents(observation)
    : withPhaseFile(flags.phases, (listener) => foldEvents(observation, listener)));
  if (flags.plot) {
    writeOutput(flags.plot, renderFoldPage(observation, folded, { bins: flags.bins }));
  }

  const { h, harmonics, log10Chance } = hTest(folded.fineCounts, folded.weights?.sumOfSquares);
  const { warnings } = folded;
  warnings.forEach(warn);
  const files = [flags.plot, flags.phases].filter(Boolean);
  const profile = [...rebin(folded.fineCounts, flags.bins)];
  const result = {
    pulsar: source.pulsar,
    frame: events.frame,
    events: folded.events,
    uncovered: folded.uncovered,
    weightSum: folded.weights?.sum,
    hTest: h,
    harmonics,
    log10Chance,
  };
  printResult(flags, { ...result, profile, files, warnings }, [
    `${source.pulsar}: ${folded.events} events, timed at the ${events.frame}`,
    `${folded.weights ? 'Weighted ' : ''}H-test ${h.toFixed(1)} with ${harmonics} harmonics; log10 of the chance of that from noise: ${log10Chance.toFixed(1)}`,
    `0 ${sparkline([...rebin(folded.fineCounts, Math.min(64, flags.bins))])} 1`,
    ...files.map((file) => `Wrote ${file}`),
  ]);
}

export function define(command: Command): void {
  addObservationFlags(command)
    .option('--phases <file>', "write each event's row and phase as CSV")
    .option('--weights <column>', "weigh each photon by this column, such as gtsrcprob's for Fermi")
    .option('--good-times', "keep only events in the file's good times on this pulsar")
    .action(fold);
}
