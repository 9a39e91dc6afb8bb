import { stringify } from 'yaml';
import { z } from 'zod';
import { InputError } from '../../core/input/input-error.js';
import { textSetting, versionSetting } from '../../core/input/setting-types.js';
import { parseSettings } from '../../core/input/yaml.js';
import { PROFILE_LIMITS, type ProfileShape, profileProblem } from '../../core/pulsar/profile.js';
import { parseUtc } from '../../core/time/parse-time.js';
import { formatUtc } from '../../core/time/utc.js';
import { readBinTable } from './bin-table.js';
import type { ModelFile } from './model-file.js';

const BINS_A_LINE = 8;

const componentSchema = z.strictObject({
  phase: z.number().describe('The centre, in cycles.'),
  sigma: z.number().min(PROFILE_LIMITS.minSigma).max(PROFILE_LIMITS.sigma).describe('The width, in cycles.'),
  weight: z.number().positive().describe('The area, relative to the other components.'),
});

const profileFileSchema = z.strictObject({
  version: versionSetting(),
  pulsar: z.string().max(200).optional().describe('The pulsar that this profile belongs to.'),
  source: z.string().max(2000).optional().describe('Where the shape and rates came from.'),
  pulsedRateCps: z.number().positive().max(1e7).optional().describe('Pulsed counts a second on 1800 cm².'),
  backgroundRateCps: z.number().min(0).max(1e7).optional().describe('All other counts a second, outside the belts.'),
  dwellS: z.number().min(1).max(1e6).optional().describe("The exposure for one measurement by the thesis's method."),
  phaseSigmaCycles: z.number().min(0).max(1).optional().describe("The 1-sigma error of the pulse's phase."),
  calibratedAt: textSetting((text) => `${formatUtc(parseUtc(text), 0)}Z`)
    .optional()
    .describe('When that phase was measured, in UTC.'),
  components: z.array(componentSchema).default([]).describe('Wrapped Gaussians.'),
  bins: z.array(z.number()).default([]).describe('Equal bins, of which the first starts at phase 0. Any scale.'),
});

/** A pulse shape, with whichever rates the file gives. */
export type ProfileFile = Omit<z.output<typeof profileFileSchema>, 'version' | keyof ProfileShape> & ProfileShape;

/** YAML would read `[1,5, 2,5]` as four bins. */
function refuseDecimalCommas({ path, text }: ModelFile): void {
  const list = /^[ \t]*bins[ \t]*:\s*\[([^\]]*)/im.exec(text)?.[1].replace(/#.*/g, '') ?? '';
  if (!list.includes('.') && /\d,\d/.test(list) && /\d[,;] +-?\d|\d;/.test(list)) {
    throw new InputError(`${path}: bins`, 'its commas could be decimal marks or separators', 'write them as 1.5, 2.5');
  }
}

/** Reads the YAML profile format, or a bare table of bins. */
export function parseProfileFile(file: ModelFile): ProfileFile {
  const isYaml = /^[ \t{"']*(components|bins|version|pulsedRateCps)["']?[ \t]*:/im.test(file.text);
  refuseDecimalCommas(file);
  const profile: ProfileFile = isYaml
    ? parseSettings(file.text, file.path, profileFileSchema)
    : { components: [], bins: readBinTable(file) };
  const problem = profileProblem(profile);
  if (problem) throw new InputError(file.path, problem, 'mend it, or make one with xnav calibrate');
  return profile;
}

function formatShape({ components, bins }: ProfileShape): string[] {
  if (components.length > 0) {
    return [
      'components:',
      ...components.map((c) => `  - { phase: ${c.phase}, sigma: ${c.sigma}, weight: ${c.weight} }`),
    ];
  }
  const rows = Array.from({ length: Math.ceil(bins.length / BINS_A_LINE) }, (_, i) =>
    bins.slice(i * BINS_A_LINE, (i + 1) * BINS_A_LINE),
  );
  return ['bins: [', ...rows.map((row) => `    ${row.join(', ')},`), '  ]'];
}

export function formatProfileFile({ components, bins, ...facts }: ProfileFile): string {
  return `${stringify({ version: 1, ...facts }, { lineWidth: 0 })}${formatShape({ components, bins }).join('\n')}\n`;
}
