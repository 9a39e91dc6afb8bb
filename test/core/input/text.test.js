import { expect } from 'chai';
import { suggest } from '#core/input/nearest.js';
import { decodeText, readText } from '#core/input/text.js';
import { scratchFile } from '../../support/xnav.js';

describe('reading text', () => {
  it('gives the same text however it was saved', () => {
    for (const bytes of [
      Buffer.from('\ufeffé \u22121\r\n'),
      Buffer.from('\ufeffé -1\r\n', 'utf16le'),
      Buffer.from('é -1\r', 'utf16le').swap16(),
      Buffer.from('é\u00a0-1\n', 'latin1'),
      Buffer.from('é\u3000－１\n'),
      Buffer.from('é \u20111\n'),
    ]) {
      expect(decodeText(bytes)).to.equal('é -1\n');
    }
  });

  it('blanks code fences, and keeps the line numbers', () => {
    expect(decodeText(Buffer.from('```csv\r\n1\r\n```\r\n'))).to.equal('\n1\n\n');
  });

  it('names a missing or oversized file', () => {
    expect(() => readText('absent.par', 10)).to.throw(/absent.par: no such file/);
    expect(() => readText(scratchFile('big', 'x'.repeat(11)), 10)).to.throw(/above the limit/);
  });

  it('suggests the nearest name, or lists them', () => {
    expect(suggest('durration', ['epoch', 'duration'])).to.equal('did you mean duration?');
    expect(suggest('zzzzzz', ['epoch', 'duration'])).to.equal('use one of epoch, duration');
  });
});
