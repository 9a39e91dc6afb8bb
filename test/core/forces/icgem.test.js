import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { harmonicIndex, parseIcgem, readIcgem } from '#core/forces/icgem.js';
import { InputError } from '#core/input/input-error.js';
import { scratchFile } from '../../support/xnav.js';

const HEAD = 'gravity_constant 4.9028e12\nradius 1738000\nmax_degree 2\n';
const TERMS = 'gfc 2 0 -9e-5 0\ngfc 2 1 0 0\ngfc 2 2 3e-5 1e-9\n';
const FILE = `${HEAD}end_of_head\n${TERMS}`;

describe('ICGEM gravity files', () => {
  const plain = parseIcgem(FILE, 'f.gfc', 30);

  it('give the field in km, as far as it goes or is wanted', () => {
    expect(plain).to.deep.include({ gmKm3S2: 4902.8, radiusKm: 1738, degree: 2 });
    expect(plain.coefficients.slice(harmonicIndex(2, 0))).to.eql([-9e-5, 0, 0, 0, 3e-5, 1e-9]);
    expect(parseIcgem(FILE, 'f.gfc', 0).degree).to.equal(0);
  });

  it('may have a preface, D exponents, errors, time-variable terms, CRLF and gzip', () => {
    const text = `The radius is that of the mean Moon.\nradius of 1737 km is not used\nbegin_of_head ====
product_type\tgravity_field\nearth_gravity_constant 0.49028D+13\nradius 0.1738E+07\nmax_degree 2\nkey L M C S sigma sigma
end_of_head ====\n gfct   2  0 -.9D-04 0.0 1e-12 0 20050101\ntrnd 2 0 1e-11 0 0 0\nacos 2 0 1e-11 0 0 0 1.0
\nGFC 2 2 3e-5 1e-9 1e-12 1e-12`;
    expect(readIcgem(scratchFile('f.gfc.gz', gzipSync(text.replaceAll('\n', '\r\n'))), 30)).to.eql(plain);
  });

  it('may be unnormalised', () => {
    const { coefficients } = parseIcgem(`${HEAD}norm unnormalized\nend_of_head\n${TERMS}`, 'f.gfc', 2);
    expect(coefficients[harmonicIndex(2, 0)]).to.be.closeTo(-9e-5 / Math.sqrt(5), 1e-18);
    expect(coefficients[harmonicIndex(2, 2)]).to.be.closeTo(3e-5 * Math.sqrt(12 / 5), 1e-18);
  });

  for (const [message, text] of [
    ['not an ICGEM file', '1738.0, 4902.8, 0.0, 2, 2\n2, 0, -9e-5, 0\n'],
    ['gives no radius', FILE.replace('radius', 'size')],
    ['"topography"', `product_type topography\n${FILE}`],
    ['f.gfc:6: "gfc 2 1 0" is not a term', FILE.replace('2 1 0 0', '2 1 0')],
    ['f.gfc:7: "gfc 2 3', FILE.replace('2 2 3e-5', '2 3 3e-5')],
    ['stop short of degree and order 2', FILE.replace(/gfc 2 2.*/, '')],
    ['stop short of degree and order 9', FILE.replace('max_degree 2', 'max_degree 9')],
    ['it holds no terms', 'gravity_constant 4.9028e12\nradius 1738000\nend_of_head\n'],
  ]) {
    it(`are refused with: ${message}`, () => expect(() => parseIcgem(text, 'f.gfc', 30)).to.throw(InputError, message));
  }
});
