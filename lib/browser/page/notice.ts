import { lazy } from '../../support/lazy';
import { button, element } from './dom';

export type Action = readonly [label: string, run: () => unknown];

const place = lazy(() => document.body.appendChild(element('div', { class: 'notices', 'aria-live': 'polite' })));

/** A line at the foot of the page. It stays until the reader closes it, or it has something else to say. */
export class Notice {
  private line?: HTMLElement;

  /** A `grave` one looks like a warning. */
  constructor(private readonly kind: 'plain' | 'grave' = 'plain') {}

  say(text: string, action?: Action): void {
    const act = (): void => {
      this.close();
      action?.[1]();
    };
    const closer = button('×', () => this.close(), { 'aria-label': 'Close this notice' });
    this.close();
    this.line = element('p', { class: this.kind }, element('span', {}, text), action && button(action[0], act), closer);
    place().append(this.line);
  }

  close(): void {
    this.line?.remove();
  }
}

/** The page's latest news. */
export const news: Notice = new Notice();

export const notify = (text: string, action?: Action): void => news.say(text, action);

/** Shows a dialog over the page. Its buttons close it. */
export function showDialog(title: string, content: readonly HTMLElement[], actions: readonly Action[] = []): void {
  const buttons = [button('Cancel', () => {}, { autofocus: '' }), ...actions.map(([label, run]) => button(label, run))];
  const foot = element('p', { class: 'choices' }, ...buttons);
  const dialog = element('dialog', { 'aria-label': title }, element('b', {}, title), ...content, foot);
  // The dialog gives the focus back as it closes, so that must come before what a button does.
  dialog.addEventListener('click', ({ target }) => target instanceof HTMLButtonElement && dialog.close(), true);
  dialog.addEventListener('close', () => dialog.remove());
  document.body.appendChild(dialog).showModal();
}

/** Asks before an action that the reader may not mean. */
export function confirmAction(question: string, explanation: string, action: Action): void {
  showDialog(question, [element('p', {}, explanation)], [action]);
}
