import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { parseAddress, redact } from '#proto/links/address.js';

describe('link addresses', () => {
  for (const [text, expected] of [
    ['serial:/dev/ttyUSB0?baud=115200', { kind: 'serial', path: '/dev/ttyUSB0', baud: 115_200 }],
    ['serial:///dev/ttyUSB0', { path: '/dev/ttyUSB0', baud: 921_600 }],
    ['/dev/cu.usbmodem1', { kind: 'serial', path: '/dev/cu.usbmodem1' }],
    ['COM3?baud=9600', { path: 'COM3', baud: 9600 }],
    ['tcp://[::1]:1002?listen', { kind: 'tcp', host: '::1', port: 1002, listen: true }],
    ['mqtt://lab', { kind: 'mqtt', host: 'lab', port: 1883, tls: false, prefix: undefined }],
    ['MQTTS://me:p%40ss@lab/bench/2/', { port: 8883, tls: true, user: 'me', password: 'p@ss', prefix: 'bench/2' }],
    ['mqtt://lab?topic=ticc/+/lines', { topic: 'ticc/+/lines' }],
  ]) {
    it(`reads ${text}`, () => expect(parseAddress(text)).to.include(expected));
  }

  for (const [text, cause] of [
    ['http://lab', /not the address of a link/],
    ['serial:', /no port/],
    ['serial:COM1?baud=fast', /baud rate/],
    ['serial:COM1?buad=9600', /did you mean baud/],
    ['tcp://lab', /no port/],
    ['tcp://0.0.0.0:9000?listen', /no credentials/],
    ['mqtt://lab/a/+', /topic prefix/],
    ['mqtt://lab/a/#', /#/],
    ['mqtt://lab:99999', /not valid/],
  ]) {
    it(`refuses ${text}`, () => expect(() => parseAddress(text)).to.throw(InputError, cause));
  }

  it('never shows a password, however it was written', () => {
    for (const text of [
      'mqtt://me:hunter2@lab:x',
      'me:hunter2@lab',
      'mqtt://me:a@b/#?hunter2@lab',
      'mqtt:/me:hunter2@x',
    ]) {
      expect(redact(text)).not.to.include('hunter2');
      expect(() => parseAddress(text))
        .to.throw(InputError)
        .with.property('message')
        .not.include('hunter2');
    }
  });
});
