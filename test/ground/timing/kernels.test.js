import { createHash, pbkdf2 } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { Kernels } from '#core/ephemeris/kernels.js';
import { InputError } from '#core/input/input-error.js';
import { addKernel, downloadKernel } from '#ground/timing/kernel-store.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { pulsarsOf, warningsOf } from '#hil/world/pulsars.js';
import { timeOfMjd } from '../../support/phases.js';
import { TOY_SYSTEM, makeKernel } from '../../support/spk.js';
import { PLAIN_PAR, modelOf, withParameters } from '../../support/timing.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

/** A true kernel, which these tests pass off under other numbers. */
const KERNEL = readFileSync(bundledEphemeris().path);
const failureOf = (promise) => promise.then(() => 'no error', String);

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return folder;
}

describe('the kernel of a timing model', () => {
  let kernels;
  const fittedOn = (EPHEM, choice, more) => modelOf(withParameters(PLAIN_PAR, { EPHEM, ...more }), choice);
  before(() => {
    const files = {
      'de440s.bsp': KERNEL,
      'de421.bsp': makeKernel(TOY_SYSTEM),
      'de430.bsp': 'text',
      'mine.bsp': KERNEL,
    };
    kernels = Kernels.in(folderWith(files));
  });

  it('is the nearest to its EPHEM, and DE405 without one', () => {
    const chosen = {
      DE440: 'DE440',
      'de441.bsp': 'DE440',
      DE436: 'DE440',
      DE421: 'DE421',
      DE200: 'DE405',
      INPOP19A: 'DE405',
    };
    for (const [ephem, name] of Object.entries(chosen))
      expect(fittedOn(ephem, kernels).solarSystem.ephemeris.name, ephem).to.equal(name);
    expect(fittedOn(undefined, kernels).solarSystem.ephemeris).to.equal(bundledEphemeris());
    expect(fittedOn('DE440', kernels).warnings).to.deep.equal([]);
    expect(kernels.problems.join()).to.match(
      /de430.bsp: this is not a binary SPK.*mine.bsp: its name has no DE number/,
    );
  });

  it('is not one that stops short of the dates', () => {
    const { solarSystem, warnings } = fittedOn('DE421', kernels.covering(timeOfMjd(58_000), timeOfMjd(58_001)));
    expect(solarSystem.ephemeris.name).to.equal('DE405');
    expect(warnings.join()).to.match(/de421.bsp: it does not cover these dates/);
  });

  it("warns of a mismatch with its size, which takes in the barycentre's move if phase zero is there", () => {
    const sizeOf = (more) => fittedOn('DE440', undefined, { RAJ: '01:35', DECJ: '01:00', ...more }).warnings.join();
    expect(sizeOf()).to.match(/EPHEM is DE440, but DE405 is in use.*about 120 km; run xnav kernels download DE440$/);
    expect(sizeOf({ TZRSITE: 'coe' })).to.match(/about 2.6 km/);
  });

  it("keeps an older model's barycentre when it borrows DE440's orbits", () => {
    const delayS = (model) => model.barycentricDelayS(timeOfMjd(58_000));
    const [older, own] = ['DE436', 'DE440'].map((ephem) => fittedOn(ephem, kernels, { RAJ: '00:00', DECJ: '00:00' }));
    expect((delayS(older) - delayS(own)) * 299_792.458).to.be.closeTo(107, 0.01);
  });

  it('may be named in a scenario', () => {
    const scenario = (ephemeris) => scenarioFrom({ epoch: '2017-02-25', orbit: { smaKm: 42_158 }, ephemeris });
    expect(pulsarsOf(scenario('de405'))[0].model.solarSystem.ephemeris).to.equal(bundledEphemeris());
    expect(() => pulsarsOf(scenario('DE440'))).to.throw(InputError, /no such kernel.*run xnav kernels download DE440/);
  });
});

describe('the table of leap seconds', () => {
  it('draws a warning from a run in UTC that outlasts it', () => {
    const warningsFrom = (epoch) =>
      warningsOf(scenarioFrom({ epoch, duration: '3d', orbit: { smaKm: 42_158 } })).join();
    expect(warningsFrom('2027-06-26')).to.match(/leap seconds expires on 2027-06-28/);
    expect(warningsFrom('2027-06-24') + warningsFrom('2027-06-26T00:00:00 TDB')).to.equal('');
  });
});

describe('xnav kernels', () => {
  const md5 = createHash('md5').update(KERNEL).digest('hex');
  const routes = {
    '/de440s.bsp': (response) => response.end(KERNEL),
    '/de430.bsp': (response) => response.end(Buffer.concat([KERNEL, Buffer.alloc(1)])),
    '/aa_checksums.txt': (response) => response.end(`${md5}  de430.bsp\n${md5}  de440s.bsp\n`),
    '/a_old_versions/de421.bsp': (response) => response.end(KERNEL),
    '/de431.bsp': (response) => response.end('<html>Sign in to this network</html>'),
    '/de433.bsp': (response) =>
      response.writeHead(200, { 'content-length': 9000 }).write('DAF', () => response.destroy()),
    '/de434.bsp': (response) => response.write('DAF'),
    '/de435.bsp': (response) => response.writeHead(503).end(),
    '/de438.bsp': (response) => response.end(makeKernel(TOY_SYSTEM)),
  };
  const server = createServer(({ url }, response) => (routes[url] ?? (() => response.writeHead(404).end()))(response));
  let from;
  before(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    from = `http://127.0.0.1:${server.address().port}`;
  });
  after(() => server.close().closeAllConnections());

  it('downloads a kernel by name, checks it, and then lists it', async () => {
    const options = { env: { ...process.env, XNAV_KERNELS: join(scratchFolder(), 'new') } };
    const { json, stderr } = await xnav(['kernels', 'download', 'DE440', '--from', from, '--json'], options);
    expect(json).to.include({ name: 'DE440', hasChecksum: true });
    expect(stderr).to.match(/%.* MB/);
    expect(readFileSync(json.path).equals(KERNEL)).to.equal(true);
    const { kernels } = (await xnav(['kernels', '--json'], options)).json;
    expect(kernels.map(({ name, bundled }) => `${name} ${bundled}`)).to.deep.equal(['DE405 true', 'DE440 false']);
  });

  it('looks among the old versions, and says when there is no checksum', async () => {
    const { kernel, hasChecksum } = await downloadKernel(scratchFolder(), 'DE421', { from });
    expect([kernel.name, hasChecksum]).to.deep.equal(['DE421', false]);
  });

  it('leaves nothing behind when a download is bad', async () => {
    const folder = scratchFolder();
    for (const [name, message] of Object.entries({
      DE430: /MD5 sum is not the one/,
      DE431: /not a binary SPK kernel/,
      DE433: /the download failed/,
      DE435: /answered 503/,
      DE438: /puts earth .* km from where DE405 does/,
      DE999: /does not have it/,
      'de440/x': /not one of JPL's names/,
    })) {
      expect(await failureOf(downloadKernel(folder, name, { from })), name).to.match(message);
    }
    expect(await failureOf(downloadKernel(folder, 'DE434', { from, silenceMs: 200 }))).to.match(
      /nothing came for 0.2 s/,
    );
    expect(readdirSync(folder)).to.deep.equal([]);
  });

  it('leaves nothing behind when the download fails before a slow disk has opened the file', async () => {
    const folder = scratchFolder();
    // Node opens files on a pool of four threads. Work that is queued there first holds the opening back.
    const fillPool = () => Promise.all([1, 2, 3, 4].map(() => promisify(pbkdf2)('', '', 300_000, 8, 'sha256')));
    const busy = fillPool();
    expect(await failureOf(downloadKernel(folder, 'DE433', { from }))).to.match(/the download failed/);
    await busy.then(fillPool);
    expect(readdirSync(folder)).to.deep.equal([]);
  });

  it('adds a file under a name that says what it is, and replaces none', async () => {
    const [folder, path] = [scratchFolder(), scratchFile('planets.bsp', KERNEL)];
    expect(await failureOf(addKernel(folder, path))).to.match(/add --name/);
    expect((await addKernel(folder, path, 'DE436')).path).to.equal(join(folder, 'de436.bsp'));
    expect(await failureOf(addKernel(folder, path, 'DE436'))).to.match(/there already/);
    const cut = scratchFile('de440.bsp', KERNEL.subarray(0, 100_000));
    expect(await failureOf(addKernel(folder, cut))).to.match(/damaged/);
    expect(readdirSync(folder)).to.deep.equal(['de436.bsp']);
  });
});
