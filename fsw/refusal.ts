/** Why a command is refused. It becomes a failed command, and never leaves the flight core. */
export class Refusal extends Error {}

export function refuseUnless(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Refusal(reason);
}
