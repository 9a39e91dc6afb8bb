import { Adapter } from '#proto/adapters/adapter.js';
import { bundledBoardNames, loadBoardConfig } from '#proto/adapters/board-config.js';
import { writerOf } from '#proto/adapters/formats.js';

const configs = bundledBoardNames().map(loadBoardConfig);

/** The first byte chooses the format. */
export const seeds = configs.flatMap((config, index) => {
  const { lines, records } = config;
  const writer = writerOf(config);
  const readings = [123_456n, 2n ** 33n].map((tick) => ({ tick, detector: 0, channel: 100 }));
  const bodies = [
    lines && Buffer.from(`${lines.banner ?? 'time,energy'}\n${`${lines.example}\r\n`.repeat(4)}`),
    records && Buffer.concat([writer.banner(), writer.write(readings)]),
  ];
  return bodies.filter(Boolean).map((body) => Buffer.concat([Buffer.of(index), body, body]));
});

export function parse(bytes) {
  const adapter = new Adapter(configs[(bytes[0] ?? 0) % configs.length], 0);
  for (let at = 1; at < bytes.length; at += 61) {
    adapter.push(bytes.subarray(at, at + 61), at / 1000);
    adapter.poll(at / 1000);
  }
  adapter.finish(bytes.length / 1000);
}
