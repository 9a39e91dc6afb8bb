import { decodeEnvelope, encodeEnvelope } from '#proto/codec.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { UplinkRig } from '../../support/uplink-rig.js';

const rig = new UplinkRig({ ground: { tableLength: '4h' } }).flyTo(0.5);
const setup = groundSetupOf(rig.scenario);
const alarm = { ...rig.events('tableActivated')[0], severity: 'alarm' };
const oneOfEach = new Map([...rig.telemetry, alarm].map((message) => [message.type, message]));

export const seeds = [...oneOfEach.values()].map((body) =>
  Buffer.from(encodeEnvelope({ version: 1, source: '', session: 0, sequence: 0, body })),
);

export function parse(bytes) {
  const { body } = decodeEnvelope(bytes);
  if (!body) return;
  const station = new GroundStation(setup);
  try {
    station.handle(body);
    station.tables();
  } catch (cause) {
    throw new Error('even an InputError here would end the ground process', { cause });
  }
}
