import type { Command } from 'commander';
import { writeAtomically } from '../../core/output/drafts.js';
import { parseDurationS } from '../../core/time/parse-time.js';
import { renderCheck } from '../../hil/check/check-page.js';
import { hear } from '../../hil/check/hear.js';
import { measure } from '../../hil/check/measure.js';
import { type Limits, findingsOf, headline, passes, summaryOf } from '../../hil/check/verdict.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { numberFlag } from '../flags.js';
import { type LinkFlags, addLinkFlags, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult } from '../print.js';

interface Flags extends JsonFlag, LinkFlags, Limits {
  readonly board?: string;
  readonly emulate?: string | true;
  readonly duration?: string;
  readonly pulseHz?: number;
  readonly out: string;
}

const LIMITS: readonly [flag: string, meaning: string, byDefault: number][] = [
  ['--min-rate-cps', 'the lowest rate that passes', 0],
  ['--max-dead-percent', 'the largest share of dead time', 5],
  ['--max-drift-ppm', 'the largest clock drift', 50],
  ['--max-timing-us', 'the worst resolution, and error against the known pulse', 2],
  ['--max-loss-percent', 'the largest share of events lost or out of order, or of frames damaged', 0],
];

async function check(address: string | undefined, flags: Flags): Promise<void> {
  const durationS = flags.duration === undefined ? undefined : parseDurationS(flags.duration, '--duration');
  const link = await linkOptionsOf(flags, 'check');
  const heard = await untilInterrupted((signal) => hear({ ...flags, address, durationS, link, signal }));
  const measured = measure(heard, flags.pulseHz ?? heard.pulseHz);
  const findings = findingsOf(measured, flags);
  const rows = findings.map(({ name, result, text }) => `${name.padEnd(20)}${result.padEnd(14)}${text}`);
  // The verdict comes first, so that a page that cannot be written does not cost the whole listening.
  if (!flags.json) console.log([...rows, '', headline(findings)].join('\n'));
  writeAtomically(flags.out, renderCheck(heard.source, measured, findings));
  printResult(flags, { ...summaryOf(measured, findings), report: flags.out }, [`Plots: ${flags.out}`]);
  if (!passes(findings)) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .argument('[address]', 'serial:PATH?baud=N, tcp://HOST:PORT, mqtt://HOST:PORT, or a saved capture')
    .option('--board <format>', 'a board file or a bundled format, if it does not speak the protocol')
    .option('--emulate [file]', 'check an emulated board: a clean one, or one with the defects in this file')
    .option('--duration <time>', 'how long to listen (default: 30s, or up to 5min if a dead time needs it)')
    .option('--pulse-hz <n>', 'the frequency of a known pulse', numberFlag('--pulse-hz', { min: 0.001, max: 1e6 }))
    .option('--out <file>', 'where to write the plots', 'check.html');
  for (const [flag, meaning, byDefault] of LIMITS) {
    command.option(`${flag} <n>`, meaning, numberFlag(flag, { min: 0 }), byDefault);
  }
  addLinkFlags(command).action(check);
}
