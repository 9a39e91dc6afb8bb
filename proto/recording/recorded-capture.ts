import type { ByteSource } from '../../core/input/byte-source.js';
import { type FrameCounts, type Playback, type SavedCapture, openSavedCapture } from '../adapters/saved-capture.js';
import { carries } from '../links/roles.js';
import type { Message } from '../messages.js';
import { Recording, isRecording } from './recording.js';

/** What the board sent in a recorded flight, with the link's own counts as they were last reported. */
function playRecorded(source: ByteSource): Playback {
  let frames: FrameCounts = { received: 0, lost: 0, damaged: 0, repeated: 0, reordered: 0 };
  let heard = 0;
  let isProvisional = false;
  async function* messages(): AsyncGenerator<Message[]> {
    for await (const entries of new Recording(source).chunks()) {
      const inputs = entries.flatMap((entry) => (entry.kind === 'input' ? entry.message : []));
      for (const input of inputs) {
        if (input.type !== 'linkReport' || input.link !== 'board') continue;
        const { received, lost, damaged, repeated, reordered } = input;
        frames = { received, lost, damaged, repeated, reordered };
      }
      const sent = inputs.filter((input) => {
        // An adapter's ticks are the host's until it has seen the board's counter.
        if (input.type === 'boardHello') isProvisional = input.provisional === true;
        return !isProvisional && carries('board/out', input);
      });
      heard += sent.length;
      yield sent;
    }
  }
  return {
    messages: messages(),
    frames: () => ({ ...frames, received: frames.received || heard }),
    notes: () => undefined,
  };
}

/** A saved capture, or the board's side of a recording as one. */
export async function openCaptureOrRecording(source: ByteSource, board?: string): Promise<SavedCapture> {
  return (await isRecording(source))
    ? { name: source.name, play: () => playRecorded(source) }
    : openSavedCapture(source, board);
}
