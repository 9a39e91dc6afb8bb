// The least flight software that the manual allows: it coasts in a straight line. An argument names a way to misbehave.
import { FrameDecoder, frame } from '#proto/framing.js';
import { decodeEnvelope, encodeMessage } from '#proto/codec.js';

const fault = process.argv[2];
const decoder = new FrameDecoder();
const send = (body) => process.stdout.write(frame(encodeMessage(body)));
let setup, tickS;
let minute = 0;

function sendEstimate() {
  const { epoch, state } = setup;
  const time = { ...epoch, seconds: epoch.seconds + 60 * minute + (fault === 'offMinute' ? 7 : 0) };
  const moved = state.map((value, i) => value + 60 * minute * (state[i + 3] ?? 0));
  const isLeftOut = fault === 'mute' || (fault === 'givesUp' && minute > 2) || (fault === 'skips' && minute % 2);
  if (!isLeftOut) send({ type: 'estimate', time, state: fault === 'nan' ? moved.with(0, NaN) : moved });
}

function hear(message) {
  if (message.type === 'flightSetup') {
    setup = message;
    console.error(`pid ${process.pid}; key ${process.env.XNAV_KEY}`);
    send({ type: 'flightReady', run: message.run });
  } else if (message.type === 'timingTable') console.log(`table ${message.pulsar} ${message.version}`);
  else if (message.type === 'boardHello') tickS = message.tickS;
  else if (message.type === 'endOfStream') process.stdout.write('', () => process.exit());
  else if (message.type === 'photonBatch') {
    for (; 60 * minute <= Number(message.endTick) * tickS + 1e-6; minute++) sendEstimate();
    if (minute > 3 && fault === 'crashes') throw new Error('out of luck');
    if (minute > 3 && fault === 'hangs')
      for (console.error('thinking'); ;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    if (message.awaitsProceed) send({ type: 'proceed', endTick: message.endTick });
  }
}

process.stdin.on('data', (bytes) => decoder.push(bytes).forEach((payload) => hear(decodeEnvelope(payload).body)));
