import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { decodeEnvelope, encodeEnvelope, schema } from '#proto/codec.js';
import { FrameDecoder, frame } from '#proto/framing.js';
import { CHANNELS } from '#proto/links/roles.js';
import { protocolExamples } from '../support/protocol-examples.js';

const Envelope = schema.lookupType('xnav.Envelope');

describe('the interface document', () => {
  it('has a byte-exact example of everything that a board sends or hears', () => {
    const types = protocolExamples.map(({ json, frame: printed }) => {
      expect(frame(Envelope.encode(Envelope.fromObject(json)).finish())).to.eql(printed);
      const envelope = decodeEnvelope(new FrameDecoder().push(printed)[0]);
      expect(frame(encodeEnvelope(envelope))).to.eql(printed);
      return envelope.body?.type;
    });
    expect(types).to.have.members([undefined, ...CHANNELS['board/out'].carries, ...CHANNELS['board/in'].carries]);
  });

  it('lists every topic with its rate limit', () => {
    const lines = readFileSync(bundledPath('docs', 'protocol.md'), 'utf8').split('\n');
    for (const [channel, { maxFramesPerS }] of Object.entries(CHANNELS)) {
      const row = lines.find((line) => line.startsWith(`| \`PREFIX/${channel}\``));
      expect(row, channel).to.include(` ${maxFramesPerS.toLocaleString('en')} `);
    }
  });
});
