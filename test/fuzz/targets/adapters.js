import { Adapter } from '#proto/adapters/adapter.js';
import { bundledBoardNames, loadBoardConfig } from '#proto/adapters/board-config.js';

const configs = bundledBoardNames().map(loadBoardConfig);

/** The first byte chooses the format. */
export const seeds = configs.map(({ lines }, index) => {
  const record = Buffer.from('40e20100000000006400000000000000', 'hex');
  const body = lines ? Buffer.from(`${lines.banner ?? 'time,energy'}\n${`${lines.example}\r\n`.repeat(4)}`) : record;
  return Buffer.concat([Buffer.of(index), body, body]);
});

export function parse(bytes) {
  const adapter = new Adapter(configs[(bytes[0] ?? 0) % configs.length], 0);
  for (let at = 1; at < bytes.length; at += 61) {
    adapter.push(bytes.subarray(at, at + 61), at / 1000);
    adapter.poll(at / 1000);
  }
  adapter.finish(bytes.length / 1000);
}
