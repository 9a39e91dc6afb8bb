import { parseUtc } from '#core/time/parse-time.js';
import { InputError } from '#core/input/input-error.js';
import { TableStore } from '#fsw/tables/table-store.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { encodeTable } from '#proto/codec.js';
import { crc32 } from '#proto/crc32.js';

const epoch = parseUtc('2017-02-25T00:00:00Z', 'epoch');

const AT_THE_MOON = { centre: 'moon', positionKmAt: () => [0, 0, 0] };

export const seeds = [['B1937+21'], ['J0437-4715'], ['B1937+21', AT_THE_MOON]].map(([name, vantage]) =>
  Buffer.from(encodeTable(buildTable(loadPulsar(name), epoch, epoch.plus(40_000), 1, vantage))),
);

/** The checksum is right, so each mutation reaches the checks. A table that passes them must give finite phases. */
export function parse(bytes) {
  const store = new TableStore(epoch, { maxJumpS: 1 }, () => undefined);
  store.load({ uploadId: 'u', totalBytes: bytes.length, crc32: crc32(bytes), offset: 0, data: bytes });
  const { state, reason } = store.execute('c', { type: 'validateTable', uploadId: 'u', allowJump: false }, 0);
  if (state === 'failed') throw new InputError('table', reason, 'upload another');
  const [{ pulsar, version, start }] = store.list();
  store.execute('d', { type: 'activateTable', pulsar, version, at: start }, 0);
  store.advance(Math.max(0, start.secondsSince(epoch)));
  for (const { phases } of store.active()) {
    const numbers = [phases.start, phases.end].flatMap((time) => [
      phases.phaseAt(time).fraction,
      phases.frequencyHz(time),
    ]);
    if (!numbers.every(Number.isFinite)) throw new Error(`an accepted table gives ${numbers}`);
  }
}
