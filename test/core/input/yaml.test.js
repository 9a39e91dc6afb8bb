import { expect } from 'chai';
import { z } from 'zod';
import { InputError } from '#core/input/input-error.js';
import { versionSetting } from '#core/input/setting-types.js';
import { checkSettings } from '#core/input/settings.js';
import { parseSettings, readSettings } from '#core/input/yaml.js';
import { durationSetting } from '#core/time/duration-setting.js';
import { scratchFile } from '../../support/xnav.js';

const schema = z.strictObject({
  version: versionSetting(),
  duration: durationSetting(1).prefault('1h'),
  on: z.boolean().default(false),
  orbit: z.union([
    z.strictObject({ smaKm: z.number(), ecc: z.number().lt(1).default(0) }),
    z.strictObject({ file: z.string() }),
  ]),
  faults: z
    .array(
      z.discriminatedUnion(
        'kind',
        ['clockJump', 'glitch'].map((kind) => z.strictObject({ kind: z.literal(kind) })),
      ),
    )
    .default([]),
});

const PLAIN = '# café\nduration: 1.5h\non: true\norbit:\n  smaKm: -42158.5\nfaults:\n  - kind: clockJump\n';
const MEANT = {
  version: 1,
  duration: 5400,
  on: true,
  orbit: { smaKm: -42158.5, ecc: 0 },
  faults: [{ kind: 'clockJump' }],
};

describe('settings files', () => {
  const saved = {
    plainly: PLAIN,
    'with a byte-order mark and CRLF': `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`,
    'as UTF-16': Buffer.from(`\ufeff${PLAIN}`, 'utf16le'),
    'in a legacy code page': Buffer.from(PLAIN, 'latin1'),
    'with tabs': PLAIN.replaceAll('  ', '\t').replaceAll(': ', ':\t'),
    'under a title': `My first scenario\n=================\n\n${PLAIN}`,
    'from a Markdown fence': ['```yaml', PLAIN, '```'].join('\n'),
    'with units spelled out': PLAIN.replace('1.5h', '90 Minutes'),
    'in capitals': PLAIN.toUpperCase(),
    'with decimal commas': PLAIN.replaceAll('.', ','),
    'with a Unicode minus': PLAIN.replace('-4', '\u22124'),
    'with a number in curly quotes': PLAIN.replace('-42158.5', '\u201c-42158.5\u201d'),
    'with yes for true': PLAIN.replace('true', 'Yes'),
    'as JSON': JSON.stringify({ ...MEANT, duration: '90 min' }, undefined, '\t'),
  };
  for (const [how, content] of Object.entries(saved)) {
    it(`reads one saved ${how}`, () => expect(readSettings(scratchFile('a.yaml', content), schema)).to.eql(MEANT));
  }

  const refused = {
    '\norbit:\n  smaKn: 1': 'a.yaml:3: orbit.smaKn: unknown key; did you mean smaKm?',
    'orbit:\n  smaKm: 1\n  ecc: 2': 'a.yaml:3: orbit.ecc: 2 is out of range; give less than 1',
    'orbit: { ecc: 0.1 }': 'a.yaml:1: orbit.smaKm: missing; give a number',
    'orbit: { fil: a }': 'orbit.fil: unknown key; did you mean file?',
    'orbit: { smaKm: 1, file: a }': 'orbit.file: it does not go with smaKm',
    'orbit:': 'a.yaml:1: orbit: it has no value',
    'orbit:\n  smaKm: 42,158': 'a.yaml:2: orbit.smaKm: the comma in "42,158" could mark decimals or thousands',
    'orbit: { smaKm: 1, ecc: 0,3 }': 'a decimal comma has split a number in two',
    'orbit: { smaKm:1 }': 'the colon has no space after it',
    'orbit: { smaKm: .nan }': 'orbit.smaKm: NaN is not allowed here',
    'orbit: { smaKm: 1, SMAKM: 2 }': 'set twice, in different letter case',
    'orbit:\n\tsmaKm: 1\n  ecc: 0': 'the indentation mixes tabs and spaces',
    'on: true\n}': 'a.yaml:2: not valid YAML',
    'on: true\non: false': 'a.yaml:2: this key is set twice',
    'on = true\norbit: { smaKm: 1 }': 'a.yaml:1: not valid YAML',
    'on true\norbit: { smaKm: 1 }': 'a.yaml:1: "on true" looks like a setting',
    'orbit: { file: a }\nduration: 3': 'a.yaml:2: duration: "3" is not a duration',
    'orbit: { file: a }\nfaults:\n  - kind: glitch\n  - kind: glich':
      'a.yaml:4: faults[1].kind: "glich" is not a choice; did you mean glitch?',
    'future: 1\nversion: 2': 'a.yaml:2: version: this release reads format 1 and older',
    'orbit: &a { file: *a }': 'its aliases cannot be expanded',
  };
  for (const [text, message] of Object.entries(refused)) {
    it(`refuses ${JSON.stringify(text)}`, () => {
      expect(() => parseSettings(text, 'a.yaml', schema)).to.throw(InputError, message);
    });
  }

  it('finds any form of a setting in other letter case, and takes an emptied section as left out', () => {
    const { orbit, faults } = parseSettings('ORBIT: { FILE: A }\nfaults:\n# - kind: glitch', 'a', schema);
    expect([orbit, faults]).to.eql([{ file: 'A' }, []]);
  });

  it('takes a key that a program set to undefined as left out', () => {
    const settings = checkSettings({ duration: undefined, orbit: { file: 'a', smaKm: undefined } }, schema, String);
    expect(settings).to.deep.include({ duration: 3600, orbit: { file: 'a' } });
  });

  it('refuses files past its limits', () => {
    const level = (n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : 'x')}]`;
    const bomb = Array.from({ length: 12 }, (_, n) => level(n)).join('\n');
    expect(() => parseSettings(bomb, 'a', schema)).to.throw(InputError, 'aliases');
    expect(() => parseSettings('['.repeat(100_000), 'a', schema)).to.throw(InputError, 'nested more than 32 deep');
    expect(() => parseSettings(`[${'a: '.repeat(50_000)}]`, 'a', schema)).to.throw(InputError, 'nested more than 32');
    expect(() => parseSettings('- '.repeat(100_000), 'a', schema)).to.throw(InputError, 'nested more than 32 deep');
    expect(() => readSettings(scratchFile('a', '#'.repeat(300_000)), schema)).to.throw(InputError, 'limit of 256 KiB');
  });
});
