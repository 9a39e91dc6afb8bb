import { parseJson } from '#core/input/stored-json.js';
import { decodeText } from '#core/input/text.js';
import { readCommandRequest, writeAction } from '#ground/commands/command-request.js';
import { encodeEnvelope } from '#proto/codec.js';

export const seeds = [
  { id: 'a-1', type: 'setMode', mode: 'safe' },
  {
    type: 'setState',
    time: '2017-02-25T00:00:00Z',
    positionKm: [42158, 0, 0],
    velocityKmS: [0, 3, 0],
    sigmaKm: 1,
    sigmaKmS: 0.01,
  },
  { type: 'followSchedule', observations: [{ pulsar: 'B1937+21', start: '2017-056T01:00', end: '25 Feb 2017 02:00' }] },
  { type: 'activateTable', pulsar: 'Crab', version: 2, at: '2016-12-31T23:59:60Z' },
].map((request) => Buffer.from(JSON.stringify(request, undefined, 1)));

export function parse(bytes) {
  const { action } = readCommandRequest(parseJson(decodeText(bytes)));
  writeAction(action);
  encodeEnvelope({ version: 1, source: '', session: 0, sequence: 0, body: { type: 'command', id: 'a', action } });
}
