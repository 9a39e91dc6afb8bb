// Installs the package as users do, from a tarball and from a git URL, and flies the first case from each.
// It needs the npm registry, so CI runs it apart from `npm test`.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { scratchFolder } from '../support/xnav.js';

const ROOT = resolve(import.meta.dirname, '../..');
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', timeout: 120_000, stdio: ['ignore', 'pipe', 'pipe'] });

const TYPED_USE = `import { type Summary, loadPulsar, parseUtc, runScenario, scenarioFrom } from 'xnav-hil';
const scenario = scenarioFrom({ epoch: '2017-02-25T00:00:00Z', duration: '1h', orbit: { smaKm: 42158 } });
const summary: Summary = await runScenario(scenario);
const { fraction } = loadPulsar('B1937+21').model.phaseAt(parseUtc('2017-02-25T00:00:00Z'));
// @ts-expect-error: if the types were missing, this would pass as any.
summary.measurements.made satisfies string;
console.log(JSON.stringify({ made: summary.measurements.made, fraction }));
`;

function installedFrom(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--prefer-offline', source);
  return folder;
}

function expectToFly(folder) {
  const summary = JSON.parse(run(folder, 'npx', 'xnav', 'run', 'thesis-geo', '--out', 'out', '--json'));
  // The console's page is put together as its server starts.
  run(folder, 'npx', 'xnav', 'run', 'thesis-geo', '--console', '--speed', 'max', '--set', 'duration=10min', '--json');
  expect(summary.lastDayMeanKm).to.be.below(5);
  expect(existsSync(join(folder, 'out/report.html'))).to.equal(true);
  expect(existsSync(join(folder, 'node_modules/xnav-hil/examples/python/flight.py'))).to.equal(true);
  for (const name of ['typescript', 'mocha', 'bullmq', 'ioredis', 'xnav-hil/test']) {
    expect(existsSync(join(folder, 'node_modules', name)), name).to.equal(false);
  }
}

describe('the installed package', function () {
  this.timeout(300_000);

  it('works from a tarball under 10 MB, as a command and as a typed library', () => {
    const packs = scratchFolder();
    const [packed] = Object.values(JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--pack-destination', packs)));
    expect(packed.unpackedSize).to.be.below(10e6);
    const folder = installedFrom(join(packs, packed.filename));
    expectToFly(folder);

    writeFileSync(join(folder, 'use.ts'), TYPED_USE);
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', ...types];
    run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'use.ts');
    const { made, fraction } = JSON.parse(run(folder, process.execPath, 'use.js'));
    expect(made).to.be.above(5);
    expect(fraction).to.be.within(0, 1);
  });

  it('works from a git URL', () => {
    expectToFly(installedFrom(`git+${pathToFileURL(ROOT)}`));
  });
});
