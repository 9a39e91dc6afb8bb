import { createHash, timingSafeEqual } from 'node:crypto';
import { ROLES, type RoleRule } from '../links/roles.js';

export interface Account {
  readonly user: string;
  readonly password: string;
  /** Which process it is for: one of `ACCOUNT_ROLES`. */
  readonly role: string;
}

const RULES: readonly RoleRule[] = Object.values(ROLES);

export const ACCOUNT_ROLES = [...new Set(RULES.map(({ self }) => self))];

/** Digests have one length, so the comparison's time tells nothing of the password. */
const digest = (password: string | Uint8Array): Buffer => createHash('sha256').update(password).digest();

export function logIn(accounts: readonly Account[], user?: string, password?: Uint8Array): Account | undefined {
  const given = digest(password ?? '');
  return accounts.find((account) => timingSafeEqual(given, digest(account.password)) && account.user === user);
}

/** An account has the topics of its own links, under any prefix, and no others. */
export function mayUse({ role }: Account, direction: 'sends' | 'hears', topic: string): boolean {
  return RULES.some((rule) => rule.self === role && rule[direction] && topic.endsWith(`/${rule[direction]}`));
}
