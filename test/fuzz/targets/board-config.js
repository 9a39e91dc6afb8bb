import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { decodeText } from '#core/input/text.js';
import { parseSettings } from '#core/input/yaml.js';
import { Adapter } from '#proto/adapters/adapter.js';
import { boardConfigSchema, bundledBoardNames } from '#proto/adapters/board-config.js';
import { writerOf } from '#proto/adapters/formats.js';

export const seeds = bundledBoardNames().map((name) => readFileSync(bundledPath('configs', 'boards', `${name}.yaml`)));

/** Any file that is accepted must also be able to write an event, and to read it. */
export function parse(bytes) {
  const config = parseSettings(decodeText(bytes), 'board.yaml', boardConfigSchema);
  const adapter = new Adapter(config, 0);
  adapter.push(writerOf(config).write([{ tick: 99n, detector: 0, channel: 5, count: 1 }]), 0);
  adapter.finish(0);
}
