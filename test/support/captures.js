// Captures built byte by byte from the makers' layouts, with none of the product's own writers.
import { Random } from '#core/math/random.js';
import { encodeEnvelope } from '#proto/codec.js';
import { frame } from '#proto/framing.js';

const PUT = { u8: 'writeUInt8', u16: 'writeUInt16LE', u32: 'writeUInt32LE', i32: 'writeInt32LE', f64: 'writeDoubleLE' };

/** Little-endian, from pairs such as `['u16', 7]`. */
export function packed(...fields) {
  return Buffer.concat(
    fields.map(([type, value]) => {
      const bytes = Buffer.alloc(Number(type.slice(1)) / 8);
      if (type === 'u64') bytes.writeBigUInt64LE(BigInt(value));
      else bytes[PUT[type]](value);
      return bytes;
    }),
  );
}

/** Random arrivals in whole picoseconds. */
export function arrivalsPs(count, rateCps, seed = 1) {
  const random = new Random(seed);
  let ps = 0;
  return Array.from({ length: count }, () => (ps += Math.ceil((1e12 * random.exponential()) / rateCps)));
}

export function compassFile(flags, events) {
  const records = events.map(({ board = 0, channel = 0, ps, energy = 100, samples = 3 }) =>
    packed(
      ...[
        ['u16', board],
        ['u16', channel],
        ['u64', ps],
      ],
      ...(flags & 1 ? [['u16', energy]] : []),
      ...(flags & 2 ? [['f64', energy / 7]] : []),
      ...(flags & 4 ? [['u16', 9]] : []),
      ['u32', 0x4000],
      ...(flags & 8 ? [['u8', 1], ['u32', samples], ...Array(samples).fill(['u16', 0xcae1])] : []),
    ),
  );
  return Buffer.concat([packed(['u16', 0xcae0 + flags]), ...records]);
}

export function ptuFile(recordType, resolutionS, words) {
  const tag = (name, type, value) =>
    Buffer.concat([Buffer.from(name.padEnd(32, '\0')), packed(['i32', -1], ['u32', type], value)]);
  return Buffer.concat([
    Buffer.from('PQTTTR\0\x001.0.00\0\0'),
    tag('File_Comment', 0x4001ffff, ['u64', 16]),
    Buffer.from('Header_End'.padEnd(16, '\0')),
    tag('MeasDesc_Resolution', 0x20000008, ['f64', 64e-12]),
    tag('MeasDesc_GlobalResolution', 0x20000008, ['f64', resolutionS]),
    tag('TTResultFormat_TTTRRecType', 0x10000008, ['u64', recordType]),
    tag('TTResult_NumberOfRecords', 0x10000008, ['u64', words.length]),
    tag('Header_End', 0xffff0008, ['u64', 0]),
    packed(...words.map((word) => ['u32', word])),
  ]);
}

/** Ten seconds of a board with a 1 µs tick and three events a second. With `pulseZero` it has timed pulses. */
export function plainBoard({ counterZero, pulseZero, counterBits = 64 } = {}) {
  const scale = { kevPerChannel: 0.01, kevAtChannelZero: 0, detectors: 1, resolutionS: 0, hasGimbal: false };
  const messages = [{ type: 'boardHello', name: 'plain', tickS: 1e-6, counterBits, bootId: 1, counterZero, ...scale }];
  for (let second = 0; second < 10; second++) {
    const [startTick, endTick] = [second, second + 1].map((tS) => BigInt.asUintN(counterBits, BigInt(tS * 1e6)));
    if (pulseZero) messages.push({ type: 'pulsePerSecond', tick: startTick, time: pulseZero.plus(second) });
    messages.push({
      ...{ type: 'photonBatch', startTick, endTick, eventsBefore: 3 * second },
      deltaTicks: Uint32Array.of(100_000 + second, 230_000, 370_000),
      ...{ channels: Uint32Array.of(100, 200, 300), detectors: new Uint32Array(3) },
      ...{ overflowed: 0, awaitsProceed: false, samples: [] },
    });
  }
  return messages;
}

/** As they would be saved from a serial port. */
export function framed(messages, sequenceOf = (i) => i) {
  const envelopeOf = (body, i) => ({ version: 1, source: 'board', session: 1, sequence: sequenceOf(i), body });
  return Buffer.concat(messages.map((body, i) => frame(encodeEnvelope(envelopeOf(body, i)))));
}

/** Every event that a saved capture gives, with its exact tick. */
export async function eventsIn(saved) {
  const playback = saved.play();
  const found = { ticks: [], detectors: [], channels: [], overflowed: 0 };
  for await (const messages of playback.messages) {
    for (const batch of messages.filter(({ type }) => type === 'photonBatch')) {
      let tick = batch.startTick;
      batch.deltaTicks.forEach((delta, i) => {
        found.ticks.push((tick += BigInt(delta)));
        found.detectors.push(batch.detectors[i]);
        if (i < batch.channels.length) found.channels.push(batch.channels[i]);
      });
      found.overflowed += batch.overflowed;
    }
  }
  return { ...found, damaged: playback.frames().damaged, notes: playback.notes() };
}
