// What stands before the records, at the start of a file or connection.
import { InputError } from '../../core/input/input-error.js';
import type { Place, RecordLayout, RecordSettings, RecordType } from './record-layout.js';

export interface ReadHeader {
  readonly bytes: number;
  readonly layout: RecordLayout;
  /** How many records it says there are. */
  readonly records?: number;
}

export interface Header {
  /** Whether one starts at `at`; undefined until more bytes have come. Missing if it has nothing to be known by. */
  readonly startsAt?: (bytes: Buffer, at: number) => boolean | undefined;
  /** Undefined until it is whole. Throws an `InputError` if it is not this header. */
  read(bytes: Buffer, written: RecordLayout): ReadHeader | undefined;
  /** For the emulator. */
  readonly example: Buffer;
}

function refuse(problem: string, cure: string): never {
  throw new InputError('header', problem, cure);
}

function startsWith(marker: Uint8Array): NonNullable<Header['startsAt']> {
  return (bytes, at) => {
    for (let i = 0; i < marker.length; i++) {
      if (at + i === bytes.length) return undefined;
      if (bytes[at + i] !== marker[i]) return false;
    }
    return true;
  };
}

function skipped(length: number, marker?: Uint8Array): Header {
  const startsAt = marker && startsWith(marker);
  return {
    startsAt,
    read(bytes, layout) {
      if (startsAt?.(bytes, 0) === false) refuse("it does not start with the header's marker", 'check --board');
      return bytes.length < length ? undefined : { bytes: length, layout };
    },
    example: Buffer.concat(marker ? [marker] : [Buffer.of(0)], length),
  };
}

/** CAEN CoMPASS 2, as LEGEND's compass_event_decoder.py reads it: 0xCAEx, whose low bits say what each record holds. */
const COMPASS: Header = {
  startsAt: (bytes, at) => (at + 2 > bytes.length ? undefined : bytes[at + 1] === 0xca && bytes[at] >> 4 === 0xe),
  read(bytes, written) {
    if (bytes.length < 2) return undefined;
    if (!COMPASS.startsAt?.(bytes, 0)) {
      const cure = 'join the later parts of a run to its first; for CoMPASS 1, see docs/board-formats.md';
      refuse('it does not start with the 0xCAEx of CoMPASS 2', cure);
    }
    const [hasEnergy, hasCalibrated, hasShort, hasWaveform] = [0, 1, 2, 3].map((bit) => (bytes[0] >> bit) & 1);
    const afterFlags = 12 + 2 * hasEnergy + 8 * hasCalibrated + 2 * hasShort + 4;
    const layout: RecordLayout = {
      ...written,
      byteOrder: 'little',
      bytes: afterFlags + 5 * hasWaveform,
      module: { offset: 0, bytes: 2 },
      detector: { offset: 2, bytes: 2 },
      time: { offset: 4, bytes: 8 },
      unitS: 1e-12,
      energy: hasEnergy ? { offset: 12, bytes: 2 } : undefined,
      tail: hasWaveform ? { offset: afterFlags + 1, bytes: 4, itemBytes: 2 } : undefined,
    };
    return { bytes: 2, layout };
  },
  example: Buffer.of(0xe1, 0xca),
};

// PicoQuant's PTU, with the numbers of PicoQuant's file demos.
const PTU_MAGIC = Buffer.from('PQTTTR\0\0');
const PTU_START_BYTES = 16;
const TAG = { bytes: 48, nameBytes: 32, typeAt: 36, valueAt: 40 };
const [TYPE_TAG, RESOLUTION_TAG, END_TAG] = ['TTResultFormat_TTTRRecType', 'MeasDesc_GlobalResolution', 'Header_End'];
const MAX_PTU_HEADER_BYTES = 16 * 2 ** 20;
const [PICOHARP_T2, HYDRAHARP_1_T2, HYDRAHARP_2_T2] = [0x00010203, 0x00010204, 0x01010204];
/** TimeHarp 260 N and P, and MultiHarp with PicoHarp 330, which differ from the HydraHarp 2 only in name. */
const LATER_T2 = [0x010205, 0x010206, 0x010207];

const bitsOf = (low: number, high: number): Place => ({ offset: 0, bytes: 4, bits: [low, high] });

function t2RecordsOf(recordType: number): Pick<RecordLayout, 'time' | 'detector' | 'types'> {
  if (recordType === PICOHARP_T2) {
    const [time, detector] = [bitsOf(0, 27), bitsOf(28, 31)];
    // Channel 15 is special: a marker if any of the lowest four bits is set, and otherwise an overflow.
    const special = { ...detector, is: [15] };
    const types: RecordType[] = [
      { when: [special, { ...bitsOf(0, 3), is: [0] }], means: 'overflow', units: 210_698_240 },
      { when: [special], means: 'skip' },
    ];
    return { time, detector, types };
  }
  if (recordType !== HYDRAHARP_1_T2 && recordType !== HYDRAHARP_2_T2 && !LATER_T2.includes(recordType & 0xfeffffff)) {
    if (((recordType >> 8) & 255) === 3) refuse('it is in T3 mode, which counts sync pulses', 'record in T2 mode');
    refuse(`its record type, 0x${recordType.toString(16)}, is not known`, 'describe its records in a board file');
  }
  // Read with the special bit as one number, the channel is 64 for the sync input, 65 to 79 for markers, and 127 for an overflow.
  const [time, detector] = [bitsOf(0, 24), bitsOf(25, 31)];
  const span = recordType === HYDRAHARP_1_T2 ? { units: 33_552_000 } : { units: 2 ** 25, count: time };
  const types: RecordType[] = [
    { when: [{ ...detector, is: [127] }], means: 'overflow', ...span },
    { when: [{ ...detector, is: Array.from({ length: 15 }, (_, i) => 65 + i) }], means: 'skip' },
  ];
  return { time, detector, types };
}

/** Each tag's eight bytes of value, and where the records start. */
function readTags(bytes: Buffer): { values: Map<string, Buffer>; end: number } | undefined {
  const values = new Map<string, Buffer>();
  for (let at = PTU_START_BYTES; at + TAG.bytes <= bytes.length;) {
    const [name] = bytes.toString('latin1', at, at + TAG.nameBytes).split('\0');
    const value = bytes.subarray(at + TAG.valueAt, at + TAG.bytes);
    // Strings, arrays and blobs have types that end in FFFF, and their length as the value.
    at += TAG.bytes + (bytes.readUInt16LE(at + TAG.typeAt) === 0xffff ? Number(value.readBigUInt64LE()) : 0);
    if (at > MAX_PTU_HEADER_BYTES) refuse('its header has no end', 'copy the file again');
    if (name === END_TAG) return at <= bytes.length ? { values, end: at } : undefined;
    values.set(name, value);
  }
  return undefined;
}

function tagOf(name: string, type: number, put?: (value: Buffer) => void): Buffer {
  const tag = Buffer.alloc(TAG.bytes);
  tag.write(name);
  tag.writeInt32LE(-1, TAG.nameBytes);
  tag.writeUInt32LE(type, TAG.typeAt);
  put?.(tag.subarray(TAG.valueAt));
  return tag;
}

const PTU: Header = {
  startsAt: startsWith(PTU_MAGIC),
  read(bytes, written) {
    if (PTU.startsAt?.(bytes, 0) === false)
      refuse('it does not start with PQTTTR, as a PTU file does', 'check --board');
    const tags = readTags(bytes);
    if (!tags) return undefined;
    const valueOf = (name: string): Buffer =>
      tags.values.get(name) ?? refuse(`its header has no ${name}`, 'check that it holds time tags');
    const records = t2RecordsOf(valueOf(TYPE_TAG).readUInt32LE());
    const unitS = valueOf(RESOLUTION_TAG).readDoubleLE();
    if (!(unitS >= 1e-15 && unitS <= 1)) refuse(`its resolution is ${unitS} s`, 'copy the file again');
    return {
      bytes: tags.end,
      layout: { ...written, ...records, byteOrder: 'little', bytes: 4, unitS, energy: undefined },
      records: Number(tags.values.get('TTResult_NumberOfRecords')?.readBigInt64LE() ?? 0),
    };
  },
  example: Buffer.concat([
    PTU_MAGIC,
    Buffer.from('1.0.00\0\0'),
    tagOf(TYPE_TAG, 0x10000008, (value) => value.writeUInt32LE(HYDRAHARP_2_T2)),
    tagOf(RESOLUTION_TAG, 0x20000008, (value) => value.writeDoubleLE(1e-12)),
    tagOf(END_TAG, 0xffff0008),
  ]),
};

export function headerOf({ header }: RecordSettings): Header | undefined {
  if (typeof header === 'string') return { compass: COMPASS, ptu: PTU }[header];
  return header && skipped(header.bytes, header.marker);
}
