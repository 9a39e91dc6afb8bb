import { expect } from 'chai';
import fc from 'fast-check';
import { crc32 } from '#proto/crc32.js';
import { FrameDecoder, frame } from '#proto/framing.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const DIGITS = Buffer.from('123456789');

describe('framing', () => {
  it('uses the CRC whose published check value is CBF43926, low byte first', () => {
    expect(crc32(DIGITS)).to.equal(0xcbf43926);
    expect(hex(frame(DIGITS))).to.equal(`000e${hex(DIGITS)}2639f4cb00`);
  });

  it('stuffs zeros and long runs as COBS does', () => {
    expect(hex(frame(Uint8Array.of(0x11, 0x22, 0, 0x33, 0, 0)))).to.match(/^00031122023301/);
    const framed = frame(new Uint8Array(300).fill(9));
    expect([framed[1], framed[256], framed.length]).to.eql([0xff, 46 + 4 + 1, 300 + 4 + 2 + 2]);
  });

  it('gives back any payloads, however the bytes are cut', () => {
    const payload = fc.oneof(
      fc.uint8Array({ minLength: 1 }),
      fc.uint8Array({ min: 1, minLength: 245, maxLength: 260 }),
    );
    const property = fc.property(fc.array(payload, { maxLength: 4 }), fc.integer({ min: 1, max: 300 }), (sent, cut) => {
      const stream = Buffer.concat(sent.map(frame));
      const decoder = new FrameDecoder();
      const received = [];
      for (let at = 0; at < stream.length; at += cut) received.push(...decoder.push(stream.subarray(at, at + cut)));
      expect([received.map(hex), decoder.damaged]).to.eql([sent.map(hex), 0]);
    });
    fc.assert(property, { seed: 1 });
  });

  it('loses only the frame that a flipped bit is in, and counts it', () => {
    const middle = frame(Uint8Array.of(1, 0, 2, 4, 0, 0, 128));
    for (let bit = 0; bit < 8 * middle.length; bit++) {
      const spoiled = Uint8Array.from(middle);
      spoiled[bit >> 3] ^= 1 << (bit & 7);
      const decoder = new FrameDecoder();
      const received = decoder.push(Buffer.concat([frame(DIGITS), spoiled, frame(DIGITS)]));
      expect(received.map(String), `bit ${bit}`).to.eql(['123456789', '123456789']);
      expect(decoder.damaged).to.be.above(0);
    }
  });

  it('counts an endless frame once, at its limit, and finds the next', () => {
    const decoder = new FrameDecoder(100);
    for (let i = 0; i < 50; i++) decoder.push(new Uint8Array(60).fill(7));
    expect(decoder.damaged).to.equal(1);
    expect(decoder.push(frame(new Uint8Array(100).fill(1)))).to.have.length(1);
    expect(decoder.damaged).to.equal(1);
  });

  it('does not take four zeros for an empty frame', () => {
    expect(new FrameDecoder().push(Uint8Array.of(1, 1, 1, 1, 1, 0))).to.eql([]);
  });
});
