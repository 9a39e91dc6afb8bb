import { request } from 'node:http';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { parseOem } from '#core/orbit-files/oem.js';
import { Access } from '#ground/console/access.js';
import { startConsole } from '#ground/console/server.js';
import { MAX_MODEL_BYTES } from '#ground/timing/model-file.js';
import { benchWithConsole, changedPar } from './bench.js';

describe('the console’s routes', () => {
  let bench;
  before(async () => {
    bench = await benchWithConsole();
    await bench.fly();
  });
  after(() => bench.close());

  /** Through node:http, since `fetch` will not set Host. */
  function call(method, path, { body, headers = { authorization: `Bearer ${bench.token}` } } = {}) {
    const isFile = Buffer.isBuffer(body);
    const type = body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' };
    return new Promise((resolve, reject) => {
      const sent = request(bench.origin + path, { method, headers: { ...type, ...headers } }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        const json = response.headers['content-type'].includes('json') ? JSON.parse(text) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, text, json });
      });
      sent.on('error', reject).end(typeof body === 'object' && !isFile ? JSON.stringify(body) : body);
    });
  }

  async function reaches(path, state) {
    while ((await call('GET', path)).json.state !== state) await bench.hears(() => true);
  }

  it('listens on loopback, and lets anyone there read', async () => {
    expect(new URL(bench.origin).hostname).to.equal('127.0.0.1');
    const { json } = await call('GET', '/api/status', { headers: {} });
    expect(json.status.mode).to.equal('navigate');
    expect(json.status.tables).to.have.length(4);
    expect(json.estimate.time).to.match(/^2017-02-2\dT[\d:.]+Z$/);
    expect(Math.hypot(...json.estimate.state.slice(0, 3))).to.be.closeTo(42_158, 50);
  });

  it('runs a repeated command once', async () => {
    const body = { id: 'once', type: 'setParameter', name: 'windowS', value: 200 };
    await call('POST', '/api/commands', { body });
    await reaches('/api/commands/once', 'completed');
    const { json } = await call('POST', '/api/commands', { body });
    expect(json.history.map(({ state }) => state)).to.deep.equal(['sent', 'accepted', 'completed']);
  });

  it('previews, uploads and activates a file', async () => {
    const preview = (await call('POST', '/api/previews?fileName=new.par', { body: changedPar() })).json;
    expect(preview.change.againstVersion).to.equal(1);
    const upload = (await call('POST', '/api/uploads', { body: { previewId: preview.id, activate: true } })).json;
    await reaches(`/api/uploads/${upload.id}`, 'active');
    const active = (await call('GET', '/api/tables')).json.filter(({ state }) => state === 'active');
    expect(active.find(({ pulsar }) => pulsar === 'B1937+21').version).to.equal(2);
  });

  it('exports an orbit that reads back', async () => {
    const { text, headers } = await call('GET', '/api/export/estimate.oem');
    expect(headers['content-disposition']).to.include('estimate.oem');
    expect(parseOem(text, 'export').stateAt(0)[0]).to.be.closeTo(42_159, 1e-3);
  });

  it('says what is wrong with a bad request', async () => {
    const cases = [
      ['POST', '/api/commands', { type: 'setMode', mode: 'navigat' }, 400, /navigate/],
      ['POST', '/api/commands', '{"type":', 400, /JSON/],
      ['POST', '/api/commands', undefined, 400, /command/],
      ['POST', '/api/previews?fileName=a.par', Buffer.from('F0 what'), 400, /a\.par/],
      ['POST', '/api/previews', { not: 'bytes' }, 400, /octet-stream/],
      ['POST', '/api/uploads', { previewId: 'old' }, 400, /preview the file again/],
      ['POST', '/api/alarms/none/acknowledge', undefined, 404, /no such alarm/],
      ['GET', '/api/export/..%2Fpackage.json', undefined, 404, /estimate\.oem/],
      ['GET', '/api/view?hours=-1', undefined, 400, /hours/],
      ['GET', '/package.json', undefined, 404, /no such route/],
    ];
    for (const [method, path, body, status, cause] of cases) {
      const answer = await call(method, path, { body });
      expect([path, answer.status]).to.deep.equal([path, status]);
      expect(answer.json.error).to.match(cause);
    }
  });

  it('refuses a file above the limit from its stated length', async () => {
    const headers = { authorization: `Bearer ${bench.token}`, 'content-length': 2 ** 30 };
    const { status, json } = await call('POST', '/api/previews', { body: Buffer.from('F0 1'), headers });
    expect(status).to.equal(413);
    expect(json.error).to.include(`limit of ${MAX_MODEL_BYTES / 2 ** 20} MiB`);
  });

  it('refuses and logs strangers, runs nothing for them, and logs no secret', async () => {
    const authorization = `Bearer ${bench.token}`;
    const strangers = [
      [{}, 401],
      [{ authorization: `Bearer ${bench.token}x` }, 401],
      [{ authorization, origin: 'http://other.example' }, 403],
      [{ authorization, origin: 'null' }, 403],
      [{ authorization, 'sec-fetch-site': 'same-site' }, 403],
      [{ authorization, host: 'other.example', origin: 'http://other.example' }, 403],
    ];
    const logged = [];
    const stop = bench.station.subscribe(({ code, text }) => code === 'accessRefused' && logged.push(text));
    const body = { id: 'stranger', type: 'setMode', mode: 'safe' };
    for (const [headers, status] of strangers)
      expect((await call('POST', `/api/commands?token=${bench.token}`, { body, headers })).status).to.equal(status);
    expect((await call('GET', '/api/status', { headers: { host: '127.0.0.1.other.example' } })).status).to.equal(403);
    stop();
    expect(bench.station.command('stranger')).to.equal(undefined);
    expect(logged).to.have.length(strangers.length + 1);
    expect(logged.join() + (await call('GET', '/')).text).not.to.include(bench.token);
  });

  it('will not start on a network without a long token, or on a port in use', async () => {
    const port = Number(new URL(bench.origin).port);
    expect(await startConsole(bench.station, { port }).catch((error) => error)).to.be.instanceOf(InputError);
    for (const token of [undefined, 'short']) expect(() => new Access('0.0.0.0', token)).to.throw(InputError, /token/);
  });

  it('on a network, needs the token even to read', () => {
    const access = new Access('0.0.0.0', 'sixteen-letters!');
    const statusOf = (headers, isPage = false) => access.refusalOf({ method: 'GET', headers, isPage })?.status;
    const [host, authorization] = ['192.0.2.7:8750', 'Bearer sixteen-letters!'];
    expect(statusOf({ host }, true)).to.equal(undefined);
    expect(statusOf({ host })).to.equal(401);
    expect(statusOf({ host, authorization })).to.equal(undefined);
    expect(statusOf({ host: 'other.example:8750', authorization })).to.equal(403);
  });
});
