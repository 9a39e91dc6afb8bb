import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { startBroker } from '#proto/broker/broker.js';
import { loadMqtt } from '#proto/links/mqtt.js';
import { openLink, optionsFor } from '#proto/links/open-link.js';
import {
  closingAfterEach,
  listTables,
  listening,
  makeCertificate,
  startMosquitto,
  until,
} from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { scratchFile, xnav } from '../../support/xnav.js';

const password = 'long enough';

describe('a broker that cannot be used is named at once', () => {
  const keep = closingAfterEach();

  async function refusalOf(url, role, options) {
    const error = await keep(openLink(url, role, options))
      .opened()
      .catch((thrown) => thrown);
    expect(error).to.be.instanceOf(InputError);
    return error.message;
  }

  async function expectWorking(url, groundOptions, flightOptions) {
    const flight = keep(listening(openLink(url, 'flightToGround', flightOptions)));
    await flight.opened();
    keep(openLink(url, 'ground', groundOptions)).send(listTables('a'));
    await until(() => flight.heard.length > 0);
    expect(flight.report()).to.include({ lost: 0, repeated: 0, damaged: 0 });
  }

  it('with --ca and an address that is not encrypted, unless another link needs it', async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    const { code, stderr } = await xnav(['fsw', 'thesis-geo', '--broker', url, '--ca', scratchFile('ca.pem', 'PEM')]);
    expect(stderr).to.match(/--ca is for TLS.*write mqtts:/);
    expect(code).to.equal(2);
    await keep(openLink(url, 'board', optionsFor(url, [url, url.replace('mqtt', 'mqtts')], { ca: 'PEM' }))).opened();
  });

  it('when it wants a client certificate, and takes the right one', async function () {
    const [own, client, stranger] = [0, 1, 2].map(() => makeCertificate(needProgram(this, 'openssl')));
    const lines = [`certfile ${own.certFile}`, `keyfile ${own.keyFile}`, `cafile ${client.certFile}`];
    const broker = await startMosquitto(needProgram(this, 'mosquitto'), [...lines, 'require_certificate true']);
    const url = keep(broker).url.replace('mqtt', 'mqtts');
    const offering = ({ cert, key }) => ({ ca: own.cert, clientCertificate: { cert, key } });
    expect(await refusalOf(url, 'ground', { ca: own.cert })).to.match(/wants a client certificate; .*--cert/);
    expect(await refusalOf(url, 'ground', offering(stranger))).to.match(/refuse[sd] the client certificate/);
    expect(() => openLink(url, 'ground', offering({ ...client, key: own.key }))).to.throw(
      InputError,
      'matching PEM pair',
    );
    await expectWorking(url, offering(client), offering(client));
  });

  it('with an account that may only read, on the embedded broker', async () => {
    const accounts = ['monitor', 'ground', 'flight'].map((role) => ({ user: role, password, role }));
    const { url } = keep(await startBroker({ port: 0, accounts }));
    expect(await refusalOf(url, 'ground', { user: 'monitor', password })).to.include(
      'may not publish to xnav/commands',
    );
    await expectWorking(url, { user: 'ground', password }, { user: 'flight', password });
  });

  it('with an account that may only read, on Mosquitto, which would drop all in silence', async function () {
    const passwords = scratchFile('passwords', '');
    for (const user of ['reader', 'writer'])
      execFileSync(needProgram(this, 'mosquitto_passwd'), ['-b', passwords, user, password]);
    const rules = scratchFile('acl', 'user reader\ntopic read #\nuser writer\ntopic readwrite #\n');
    const { url } = keep(
      await startMosquitto(needProgram(this, 'mosquitto'), [`password_file ${passwords}`, `acl_file ${rules}`]),
    );
    expect(await refusalOf(url, 'ground', { user: 'reader', password })).to.include('may not publish to xnav/commands');
    await expectWorking(url, { user: 'writer', password }, { user: 'writer', password });
  });

  it('when it has retained a message that is too large', async function () {
    const { url } = keep(await startMosquitto(needProgram(this, 'mosquitto')));
    const client = await loadMqtt().connectAsync(url);
    await client.publishAsync('xnav/telemetry', Buffer.alloc(2 ** 21), { retain: true, qos: 1 });
    await client.endAsync();
    expect(await refusalOf(url, 'ground')).to.match(/retained a message on xnav\/telemetry .*mosquitto_pub -r -n/);
  });
});
