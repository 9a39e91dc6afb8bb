import { decodeText } from '#core/input/text.js';
import { parseOem } from '#core/orbit-files/oem.js';

const TWO_SEGMENTS = `CCSDS_OEM_VERS = 2.0
ORIGINATOR = TEST
META_START
OBJECT_NAME = A
CENTER_NAME = EARTH
REF_FRAME = EME2000
TIME_SYSTEM = UTC
USEABLE_START_TIME = 2016-12-31T23:59:30
META_STOP
COMMENT across a leap second
2016-12-31T23:59:00.000 6678.0 0.0 0.0 0.0 7.72584 0.0
2016-12-31T23:59:60.000 6661.918 463.178 0.0 -0.53585 7.70723 0.0
2017-01-01T00:00:59.000 6613.749 924.126 0.0 -1.06913 7.65151 0.0
COVARIANCE_START
EPOCH = 2017-001T00:00:00
1.0e-3
COVARIANCE_STOP
META_START
CENTER_NAME = EARTH
REF_FRAME = GCRF
TIME_SYSTEM = TDB
META_STOP
2017-001T01:00:00 42158 0 0 0 3.07488 0 0 0 0
2017-001T01:01:00;42157,596;184,493;0;-0,01346;3,07486;0
`;

export const seeds = [Buffer.from(TWO_SEGMENTS), Buffer.from(`\ufeff${TWO_SEGMENTS}`, 'utf16le')];

export function parse(bytes) {
  const orbit = parseOem(decodeText(bytes), 'fuzz.oem');
  for (const tS of [orbit.startS, orbit.endS, orbit.startS + 10, (orbit.startS + orbit.endS) / 2]) {
    if (orbit.knownStateAt(tS)?.some((value) => !Number.isFinite(value)))
      throw new Error(`the state at ${tS} s is not finite`);
  }
}
