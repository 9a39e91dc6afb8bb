import type { Message } from '../../proto/messages.js';
import type { LightSpan } from '../board/light.js';
import { PATIENCE_S, type Rig } from './rig.js';

const REPEAT_MS = 500;

/** Lockstep: sends one tick's rates to an emulated source, and waits for all that its detector saw of them. */
export class SteppedReadout {
  private heard: Message[] = [];
  private answeredTick?: bigint;
  private onAnswer?: (messages: Message[]) => void;

  constructor(private readonly rig: Rig) {}

  hear(message: Message): void {
    if (message.type !== 'photonBatch' && message.type !== 'pulsePerSecond') return;
    if (message.type !== 'photonBatch' || !message.awaitsProceed) return void this.heard.push(message);
    const heard = this.heard.splice(0);
    // A step that was asked for twice may be answered twice.
    if (message.endTick === this.answeredTick) return;
    this.answeredTick = message.endTick;
    this.onAnswer?.([...heard, { ...message, awaitsProceed: false }]);
  }

  async read(endS: number, spans: readonly LightSpan[]): Promise<Message[]> {
    this.rig.drive.add(spans);
    for (let waitedMs = 0; waitedMs < 1000 * PATIENCE_S; waitedMs += REPEAT_MS) {
      this.rig.send(endS, true);
      const answer = await this.answer();
      if (answer) return answer;
      this.rig.drive.repeat(-Infinity);
    }
    throw new Error(
      `the source or its detector has not answered for ${PATIENCE_S} s; real ones need "clock: realtime"`,
    );
  }

  private answer(): Promise<Message[] | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(undefined), REPEAT_MS);
      this.onAnswer = (messages) => {
        clearTimeout(timer);
        resolve(messages);
      };
    });
  }
}
