// Why a broker cannot be used, where the user must act.
import { InputError } from '../../core/input/input-error.js';
import type { Credentials } from './link.js';
import { OversizedPacket } from './mqtt-packet-limit.js';

/** The CONNACK codes of MQTT 3.1.1 for a bad user or password, and for no authorisation. */
const LOGIN_REFUSALS = [4, 5];
const SUBSCRIPTION_REFUSED = 0x80;
/** The alerts with which a TLS server turns a client's certificate, or the lack of one, away. */
const CLIENT_REFUSED = /ALERT_(CERTIFICATE_|BAD_CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE|UNSUPPORTED_CERTIFICATE)/;

export function certificateRefusal(place: string, { clientCertificate }: Credentials, sign: string = ''): InputError {
  return clientCertificate
    ? new InputError(
        place,
        `the broker ${sign}refuses the client certificate`,
        'give one from an authority that it trusts',
      )
    : new InputError(place, `the broker ${sign}wants a client certificate`, 'offer one with --cert and --cert-key');
}

/** An `InputError` if trying again is useless; otherwise the error as it is. */
export function explainRefusal(error: unknown, place: string, topic: string, credentials: Credentials): unknown {
  const { code, message, packet } = error as {
    code?: string | number;
    message: string;
    packet?: { granted?: number[] };
  };
  const refusal = (problem: string, cure: string): InputError => new InputError(place, problem, cure);
  if (LOGIN_REFUSALS.includes(code as number)) {
    return refusal(
      'the broker refused the user and password',
      'check --user, and --password-file or XNAV_MQTT_PASSWORD',
    );
  }
  if (packet?.granted?.includes(SUBSCRIPTION_REFUSED)) {
    return refusal(`this account may not subscribe to ${topic}`, 'use the account for this process');
  }
  if (error instanceof OversizedPacket && error.isRetained) {
    const cure = `clear it, as with mosquitto_pub -r -n -t ${topic}, or use another prefix`;
    return refusal(`the broker has retained a message on ${topic} that is above the limit of 1 MiB`, cure);
  }
  if (CLIENT_REFUSED.test(String(code))) return certificateRefusal(place, credentials);
  if (/CERT|UNABLE_TO_VERIFY/.test(String(code))) {
    return refusal(`the broker's certificate is not trusted (${message})`, 'name its authority with --ca');
  }
  return error;
}
