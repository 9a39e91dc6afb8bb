import { readFileSync, readdirSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';

const rows = readFileSync(bundledPath('docs', 'architecture.md'), 'utf8').matchAll(/^\| `(\w+)\/` \| (.*→.*) \|$/gm);
const ORDERS = new Map([...rows].map(([, top, parts]) => [top, parts.replaceAll('`', '').split(' → ')]));

/** A file's place in its top folder's order; -1 for a folder that the order leaves out. */
function rankOf(path) {
  const [top, part, below] = path.replace(/\.[jt]s$/, '').split('/');
  const order = ORDERS.get(top);
  return order.indexOf(below === undefined && !order.includes(part) ? '*' : part);
}

function complaints(path, source) {
  if (rankOf(path) < 0) return [`${path} has no place in the order of docs/architecture.md`];
  return [...source.matchAll(/(?:from |import ?\(?)'(\.[^']+)'/g)]
    .map(([, relative]) => posix.join(posix.dirname(path), relative))
    .filter((imported) => imported.split('/')[0] === path.split('/')[0] && rankOf(imported) > rankOf(path))
    .map((imported) => `${path} imports ${imported}, which stands above it`);
}

describe('the order within each top folder', () => {
  it('is kept by every import', () => {
    expect([...ORDERS.keys()]).to.have.members(['core', 'proto', 'fsw', 'ground', 'hil', 'cli']);
    const paths = [...ORDERS.keys()].flatMap((top) =>
      readdirSync(bundledPath(top), { recursive: true }).map((file) => `${top}/${file.replaceAll(sep, '/')}`),
    );
    const sources = paths.filter((path) => path.endsWith('.ts'));
    expect(sources.flatMap((path) => complaints(path, readFileSync(bundledPath(path), 'utf8')))).to.deep.equal([]);
  });

  it('is broken by an import from above, of a type or on demand too, and by a folder with no place', () => {
    expect(complaints('hil/scenario/a.ts', "import type { A } from '../world/truth.js';")).to.have.length(1);
    expect(complaints('fsw/ports.ts', "await import('./flight-software.js');")).to.have.length(1);
    expect(complaints('core/new/a.ts', '')).to.have.length(1);
    expect(complaints('hil/world/a.ts', "import { a } from '../scenario/scenario.js';")).to.deep.equal([]);
  });
});
