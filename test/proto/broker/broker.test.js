import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import mqtt from 'mqtt';
import { InputError } from '#core/input/input-error.js';
import { readAccounts } from '#proto/broker/accounts-file.js';
import { startBroker } from '#proto/broker/broker.js';
import { encodeEnvelope } from '#proto/codec.js';
import { openLink } from '#proto/links/open-link.js';
import * as support from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { scratchFile, xnav } from '../../support/xnav.js';

const { keptLog, listTables, listening, until } = support;
const accounts = ['board', 'flight', 'ground'].map((role) => ({ user: role, password: `${role}-secret`, role }));
const [BOARD, FLIGHT, GROUND] = accounts;
const COMMAND = Buffer.from(
  encodeEnvelope({ version: 1, source: 'x', session: 1, sequence: 0, body: listTables('x') }),
);

describe('brokers', () => {
  const keep = support.closingAfterEach();
  const open = (url, role, options) => keep(listening(openLink(url, role, options)));
  const refusal = (link) =>
    link.opened().then(expect.fail, (error) => expect(error).to.be.instanceOf(InputError) && error.message);

  async function plainClient(url, { user, password } = {}) {
    const client = await mqtt.connectAsync(url, { username: user, password, reconnectPeriod: 0 });
    keep({ close: () => client.end(true) });
    return client;
  }

  async function expectCommanding(url, options = {}, flight = open(url, 'flightToGround', { ...FLIGHT, ...options })) {
    await flight.opened();
    open(url, 'ground', { ...GROUND, ...options }).send(listTables('a'));
    await until(() => flight.heard.length > 0);
    expect(flight.heard).to.eql([listTables('a')]);
  }

  it('refuse and log a wrong or missing password, and never show it', async () => {
    const log = keptLog();
    const { url } = keep(await startBroker({ port: 0, accounts, log }));
    const inUrl = url.replace('//', '//ground:wrong-secret@');
    for (const link of [open(url, 'ground', { log }), open(inUrl, 'ground', { log })]) {
      expect(await refusal(link)).to.include('refused the user and password');
    }
    expect(log.lines.join()).to.include('refused a login').and.not.include('secret');
    await expectCommanding(url);
  });

  it("let a board's account neither send nor read commands", async () => {
    const log = keptLog();
    const { url } = keep(await startBroker({ port: 0, accounts, log }));
    const flight = open(url, 'flightToGround', FLIGHT);
    await Promise.all([flight.opened(), open(url, 'board', BOARD).opened()]);
    const board = await plainClient(url, BOARD);
    await once(board.publish('xnav/commands', COMMAND), 'close');
    expect(await refusal(open(url, 'flightToGround', BOARD))).to.include('may not subscribe to xnav/commands');
    expect(log.lines.join()).to.include('refused a publication').and.include('refused a subscription');
    await expectCommanding(url, {}, flight);
  });

  it('speak TLS to a client that trusts the certificate', async function () {
    const tls = support.makeCertificate(needProgram(this, 'openssl'));
    const { url } = keep(await startBroker({ port: 0, accounts, tls }));
    expect(await refusal(open(url, 'ground', GROUND))).to.include('certificate is not trusted');
    await expectCommanding(url, { ca: tls.cert });
  });

  it('work with passwords and TLS on Mosquitto', async function () {
    const { certFile, keyFile, cert } = support.makeCertificate(needProgram(this, 'openssl'));
    const passwords = scratchFile('passwords', accounts.map(({ user, password }) => `${user}:${password}\n`).join(''));
    execFileSync(needProgram(this, 'mosquitto_passwd'), ['-U', passwords]);
    const settings = [
      'allow_anonymous false',
      `password_file ${passwords}`,
      `certfile ${certFile}`,
      `keyfile ${keyFile}`,
    ];
    const url = keep(await support.startMosquitto(needProgram(this, 'mosquitto'), settings)).url.replace(':', 's:');
    expect(await refusal(open(url, 'ground', { ...GROUND, password: 'wrong', ca: cert }))).to.include('refused');
    await expectCommanding(url, { ca: cert });
  });

  it('never run a command that a broker has retained', async function () {
    const { url } = keep(await support.startMosquitto(needProgram(this, 'mosquitto')));
    await (await plainClient(url)).publishAsync('xnav/commands', COMMAND, { retain: true, qos: 1 });
    await expectCommanding(url);
  });

  it('hang up on an oversized packet at its header', async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    const client = await plainClient(url);
    client.stream.write(Uint8Array.of(0x30, 0xff, 0xff, 0xff, 0x7f));
    await once(client, 'close');
    await expectCommanding(url);
  });

  it('shed for a subscriber that has stopped reading, without starving the others', async () => {
    const broker = keep(await startBroker({ port: 0 }));
    const stalled = await plainClient(broker.url);
    await stalled.subscribeAsync('xnav/telemetry');
    stalled.stream.unpipe().pause();
    const [flight, ground] = [open(broker.url, 'flightToGround'), open(broker.url, 'ground')];
    await Promise.all([flight.opened(), ground.opened()]);
    for (let sent = 1; broker.shed() < 3 && sent < 200; sent++) {
      flight.send({ type: 'tableDump', commandId: '', table: new Uint8Array(1e6) });
      await until(() => ground.heard.pop());
    }
    expect(broker.shed()).to.be.at.least(3);
    expect(ground.report().lost).to.equal(0);
  });

  it('quote no password from a faulty accounts file', () => {
    for (const entry of ['password: hunter2', 'password:hunter2', 'password: "hunter2', 'password: 123456789']) {
      const path = scratchFile('accounts.yaml', `accounts:\n  - { user: a, role: board, ${entry} }\n`);
      expect(() => readAccounts(path))
        .to.throw(InputError, /accounts.yaml:\d/)
        .with.property('message')
        .not.match(/hunter2|123456789/);
    }
  });

  describe('xnav broker', () => {
    it('will not listen beyond loopback without accounts', async () => {
      const { code, stderr } = await xnav(['broker', '--host', '0.0.0.0', '--port', '0']);
      expect(code).to.equal(2);
      expect(stderr).to.include('--accounts');
    });

    it('serves the accounts in a file until Ctrl-C', async () => {
      const file = scratchFile('accounts.yaml', JSON.stringify({ accounts }));
      const broker = keep(support.startXnav(['broker', '--port', '0', '--accounts', file, '--json']));
      const { url } = JSON.parse(await until(() => broker.output.stdout));
      expect(url).to.match(/^mqtt:\/\/127\.0\.0\.1:/);
      await expectCommanding(url);
      expect(await broker.close('SIGINT')).to.equal(0);
    });
  });
});
