import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { startBroker } from '#proto/broker/broker.js';
import { decodeEnvelope, encodeEnvelope } from '#proto/codec.js';
import { FrameDecoder, frame } from '#proto/framing.js';
import { openLink } from '#proto/links/open-link.js';
import { startGround } from '#ground/shell/ground-process.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { closingAfterEach, listening, startProgram, startXnav, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { protocolExamples } from '../../support/protocol-examples.js';
import { scratchFolder } from '../../support/xnav.js';

const FOLDER = bundledPath('hil', 'firmware');
const STRICT = ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Wconversion', '-Werror', '-I', FOLDER];
const LIBRARY = ['xnav_encode.c', 'xnav_decode.c'].map((name) => join(FOLDER, name));

const framesFrom = (source) =>
  Buffer.concat(protocolExamples.filter(({ json }) => json.source === source).map((example) => example.frame));

describe('the C encoder', () => {
  const keep = closingAfterEach();
  let cc, examples;

  function compile(main) {
    const program = join(scratchFolder(), 'program');
    execFileSync(cc, [...STRICT, '-o', program, main, ...LIBRARY]);
    return program;
  }

  before(function () {
    cc = needProgram(this, 'cc');
    examples = compile(join(import.meta.dirname, 'examples.c'));
  });

  it('needs no heap and no library', function () {
    for (const source of LIBRARY) {
      const object = join(scratchFolder(), 'part.o');
      execFileSync(cc, [...STRICT, '-ffreestanding', '-fno-stack-protector', '-c', '-o', object, source]);
      expect(execFileSync(needProgram(this, 'nm'), ['-u', object], { encoding: 'utf8' })).to.equal('');
    }
  });

  it("writes the interface document's frames", () => {
    expect(execFileSync(examples, ['send'])).to.eql(framesFrom('fpga'));
  });

  it('agrees with the TypeScript encoder on long frames and extreme values', () => {
    const bytes = execFileSync(examples, ['extremes']);
    const envelopes = new FrameDecoder().push(bytes).map(decodeEnvelope);
    expect(Buffer.concat(envelopes.map((envelope) => frame(encodeEnvelope(envelope)))).equals(bytes)).to.equal(true);
    expect(envelopes).to.have.length(601);
    expect([envelopes[599].body.endTick, envelopes[599].body.deltaTicks[299]]).to.eql([2n ** 64n - 1n, 2 ** 32 - 1]);
    expect(envelopes[600].body.time).to.eql({ seconds: -86_400, fraction: 0.5 });
  });

  it("reads the flight software's frames, and refuses damaged or oversized ones", () => {
    const good = framesFrom('flight');
    const slewBy = (waypoints) => {
      const body = { type: 'slew', id: 1, target: 'far', path: new Array(3 * waypoints).fill(0.1) };
      return frame(encodeEnvelope({ version: 1, source: 'flight', session: 1, sequence: 0, body }));
    };
    const input = Buffer.concat([good.with(12, good[12] ^ 4), slewBy(33), slewBy(100), good]);
    expect(execFileSync(examples, ['receive'], { input, encoding: 'utf8' })).to.equal(
      'hello request\nproceed\nslew 3 to B1937+21 at 0.6 0 0.8\nhello request\nproceed\n3 damaged\n',
    );
  });

  it('flies with the flight process over a pseudo-terminal', async function () {
    needProgram(this, 'socat');
    const [flightPort, boardPort] = keep(await openPtyPair(scratchFolder())).ports;
    const { url } = keep(await startBroker({ port: 0 }));
    const link = keep(listening(openLink(url, 'ground')));
    const ground = keep(
      await startGround({ ...groundSetupOf(loadScenario('thesis-geo')), link, folder: scratchFolder() }),
    );
    const flight = keep(startXnav(['fsw', 'thesis-geo', '--broker', url, '--link', `serial:${flightPort}`]));
    const program = compile(join(FOLDER, 'example_board.c'));
    await until(() => flight.output.stderr.includes(flightPort));
    await until(() => ground.station.tables().filter(({ state }) => state === 'active').length === 4);
    const board = keep(startProgram(program, [boardPort, '8']));
    await ground.ended;
    expect([await board.ended, board.output.stdout]).to.eql([0, 'sent 8000 events; 0 damaged frames\n']);
    const { intake, slews, links } = ground.station.status;
    expect(intake).to.include({ received: 8000, lost: 0, gaps: 0 });
    expect(slews).to.equal(1);
    await until(() => ground.station.status.settled);
    expect(links.find(({ link }) => link === 'board')).to.include({ lost: 0, damaged: 0 });
  });
});
