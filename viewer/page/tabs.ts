import { button, html } from './dom.js';

/** A row of tabs, of which `first` is chosen at the start. The arrow keys move along it. */
export function tabs(
  attributes: { class: string; 'aria-label': string },
  names: string[],
  first: string,
  onChoose: (name: string) => void,
): HTMLElement {
  const buttons = names.map((name) => button({ role: 'tab' }, () => choose(name), name));
  const list = html('div', { role: 'tablist', ...attributes }, ...buttons);

  function choose(name: string): void {
    for (const [i, tab] of buttons.entries()) {
      tab.setAttribute('aria-selected', String(names[i] === name));
      tab.tabIndex = names[i] === name ? 0 : -1;
    }
    onChoose(name);
  }

  list.addEventListener('keydown', ({ key, target }) => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const next = buttons.at(
      (buttons.indexOf(target as HTMLButtonElement) + (key === 'ArrowLeft' ? -1 : 1)) % names.length,
    );
    next?.focus();
    next?.click();
  });
  choose(first);
  return list;
}
