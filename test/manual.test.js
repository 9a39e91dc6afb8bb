import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';

const PAGES = readdirSync(bundledPath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const { files: SHIPPED } = JSON.parse(readFileSync(bundledPath('package.json'), 'utf8'));

const proseOf = (page) => readFileSync(bundledPath(page), 'utf8').replace(/^```.*?^```/gms, '');
const linksIn = (prose) => [...prose.matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const isShipped = (path) =>
  path === 'README.md' || SHIPPED.some((entry) => `${path}/`.startsWith(`${entry.replace(/\/\*\.\w+$/, '')}/`));

function faultOf(page, link) {
  const [file, anchor] = link.split('#');
  const path = file ? posix.join(posix.dirname(page), file) : page;
  if (!existsSync(bundledPath(path))) return 'no such file';
  if (!isShipped(path)) return 'not in the installed package';
  return anchor === undefined || anchorsOf(path).includes(anchor) ? undefined : 'no such heading';
}

describe('the manual', () => {
  it('has no link that leads nowhere, in a clone or in the installed package', () => {
    const faults = ['README.md', ...PAGES].flatMap((page) =>
      linksIn(proseOf(page)).flatMap((link) => {
        const fault = faultOf(page, link);
        return fault ? [`${page}: ${link}: ${fault}`] : [];
      }),
    );
    expect(faults).to.eql([]);
  });

  it('would notice one', () => {
    const links = ['limits.md#links', 'limit.md', 'limits.md#link', '#link', '../test/manual.test.js'];
    expect(links.map((link) => faultOf('docs/faults.md', link))).to.eql([
      undefined,
      'no such file',
      'no such heading',
      'no such heading',
      'not in the installed package',
    ]);
  });

  it('lists every page in the README', () => {
    expect(linksIn(proseOf('README.md'))).to.include.members(PAGES);
  });

  it('names only source files that exist', () => {
    const named = ['README.md', ...PAGES].flatMap(
      (page) => proseOf(page).match(/(?<=`)(core|proto|fsw|ground|hil|cli|test|scripts)\/[\w/.-]+\.[jt]s(?=`)/g) ?? [],
    );
    expect(named).to.include('fsw/flight-software.ts');
    expect(named.filter((path) => !existsSync(bundledPath(path)))).to.eql([]);
  });
});
