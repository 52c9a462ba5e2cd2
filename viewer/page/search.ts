import { formatCount } from '../../src/inspect/text.js';
import { button, html, icon } from './dom.js';
import type { Remote } from './remote.js';
import type { Tree } from './tree.js';

const TYPING_PAUSE = 150;

/** The search box, which walks the tree from match to match. */
export function searchBox(reader: Remote, tree: Tree): HTMLElement {
  const input = html('input', {
    type: 'search',
    placeholder: 'Search keys, values and types',
    'aria-label': 'Search',
    'aria-keyshortcuts': '/',
    spellcheck: false,
  });
  const status = html('output', 'muted');
  let found = { count: 0, isPartial: false };
  let current = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function goTo(match: number): void {
    if (found.count === 0) return;
    const next = (match + found.count) % found.count;
    current = next;
    status.textContent = `${formatCount(next + 1)} of ${formatCount(found.count)}${found.isPartial ? '+' : ''}`;
    tree.move(() => reader.call('revealMatch', next));
  }

  async function search(): Promise<void> {
    const text = input.value;
    status.textContent = text && 'Searching…';
    const result = await reader.call('search', text);
    if (!result || !text || text !== input.value) return;
    found = result;
    status.textContent = found.isPartial ? 'None in the part searched' : 'No matches';
    goTo(0);
  }

  input.addEventListener('input', () => {
    found = { count: 0, isPartial: false };
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_PAUSE);
  });
  input.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') goTo(current + (event.shiftKey ? -1 : 1));
    else if (event.key === 'ArrowDown') tree.element.focus();
  });
  return html(
    'div',
    { class: 'search', role: 'search' },
    icon('search'),
    input,
    status,
    button({ class: 'quiet', 'aria-label': 'Previous match' }, () => goTo(current - 1), icon('up')),
    button({ class: 'quiet', 'aria-label': 'Next match' }, () => goTo(current + 1), icon('down')),
  );
}
