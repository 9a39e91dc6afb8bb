/** Why a table or a table command is refused. The store turns it into a failed command; it never leaves the store. */
export class Refusal extends Error {}

export function refuseUnless(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new Refusal(reason);
}
