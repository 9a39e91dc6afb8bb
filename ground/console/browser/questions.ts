import { element } from '../../pages/browser/dom.js';
import type { CommandPreview } from '../view.js';
import type { Client } from './client.js';

/** Asks over the page. Only the one button says yes; Enter, Escape and the other all say no. */
export function confirmed(question: string, facts: readonly string[], yes: string): Promise<boolean> {
  const buttons = [
    Object.assign(element('button', '', 'Go back'), { autofocus: true }),
    Object.assign(element('button', 'primary', yes), { value: 'yes' }),
  ];
  const form = Object.assign(element('form', 'fields', ...buttons), { method: 'dialog' });
  const dialog = element(
    'dialog',
    'card',
    element('h3', '', question),
    ...facts.map((fact) => element('p', '', fact)),
    form,
  );
  dialog.ariaLabel = question;
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}

/** Sends a command, unless the station has a question about it and the operator says no. */
export async function sendCommand(client: Client, request: object): Promise<void> {
  const { summary, facts, question } = await client.post<CommandPreview>('api/command-previews', request);
  if (!question || (await confirmed(question, [summary, ...facts], 'Send it')))
    await client.post('api/commands', request);
}
