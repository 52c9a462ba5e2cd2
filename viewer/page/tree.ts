import type { TreeRow, TreeState } from '../protocol.js';
import { html, icon } from './dom.js';
import type { Remote } from './remote.js';
import { Scroller } from './scroller.js';

/** Past this depth the rows in sight are moved left together, so that they stay in the pane. */
const DEEPEST_MARGIN = 6;
const DEEPEST_INDENT = 14;
/** A longer name of a type goes without its module. */
const LONGEST_TYPE = 24;

/** The tree of the file's values. The worker knows which rows are open; this knows which one is selected. */
export class Tree {
  readonly element: HTMLElement;
  readonly #reader: Remote;
  readonly #scroller: Scroller;
  readonly #onSelect: () => void;
  #state: TreeState = { rowCount: 0, row: 0 };
  /** Each move starts from where the one before it ended, however fast the keys come. */
  #moves = Promise.resolve();

  constructor(reader: Remote, onSelect: () => void) {
    this.#reader = reader;
    this.#onSelect = onSelect;
    const attributes = { class: 'tree', role: 'tree', 'aria-label': 'Contents' };
    this.#scroller = new Scroller(attributes, (start, count) => this.#render(start, count));
    this.element = this.#scroller.element;
    this.element.addEventListener('keydown', (event) => this.#press(event));
    // Not `click`: the row is drawn anew once it is selected, which may be before the button is let go.
    this.element.addEventListener('mousedown', (event) => this.#point(event));
  }

  /** Asks the worker for a change, and shows where it leaves the tree. */
  move(change: (row: number) => Promise<TreeState>): void {
    this.#moves = this.#moves
      .then(async () => {
        this.#state = await change(this.#state.row);
        this.#scroller.setCount(this.#state.rowCount);
        this.#scroller.scrollTo(this.#state.row);
        this.#onSelect();
      })
      .catch(reportError);
  }

  #press(event: KeyboardEvent): void {
    const reader = this.#reader;
    const { pageSize } = this.#scroller;
    const moves: Record<string, (row: number) => Promise<TreeState>> = {
      ArrowDown: (row) => reader.call('select', row + 1),
      ArrowUp: (row) => reader.call('select', row - 1),
      PageDown: (row) => reader.call('select', row + pageSize),
      PageUp: (row) => reader.call('select', row - pageSize),
      Home: () => reader.call('select', 0),
      End: () => reader.call('select', Number.POSITIVE_INFINITY),
      ArrowRight: (row) => reader.call('stepIn', row),
      ArrowLeft: (row) => reader.call('stepOut', row),
      Enter: (row) => reader.call('activate', row),
      ' ': (row) => reader.call('activate', row),
    };
    if (!Object.hasOwn(moves, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.move(moves[event.key]);
  }

  #point({ target, button, detail: clicks }: MouseEvent): void {
    const element = (target as Element).closest<HTMLElement>('[data-row]');
    if (!element || button !== 0) return;
    const activates = (target as Element).closest('.twisty, .link') || clicks === 2;
    this.move(() => this.#reader.call(activates ? 'activate' : 'select', Number(element.dataset.row)));
  }

  async #render(start: number, count: number): Promise<HTMLElement[]> {
    const rows = await this.#reader.call('treeRows', start, count);
    const margin = Math.max(0, Math.min(...rows.map((row) => row.depth)) - DEEPEST_MARGIN);
    this.element.setAttribute('aria-activedescendant', `row-${this.#state.row}`);
    return rows.map((row, i) => {
      const element = renderRow(row, start + i, start + i === this.#state.row);
      element.style.setProperty('--depth', String(Math.min(row.depth - margin, DEEPEST_INDENT)));
      return element;
    });
  }
}

function renderRow(row: TreeRow, index: number, isSelected: boolean): HTMLElement {
  const { link, state, preview, type } = row;
  const attributes = {
    id: `row-${index}`,
    class: 'row',
    role: 'treeitem',
    'data-row': index,
    'aria-level': row.depth + 1,
    'aria-posinset': row.position + 1,
    'aria-setsize': row.siblings,
    'aria-selected': isSelected,
    'aria-expanded': state === 'leaf' ? undefined : state === 'open',
  };
  return html(
    'div',
    attributes,
    state === 'leaf' ? html('span', 'gap') : html('span', 'twisty', icon('right')),
    html('span', { class: row.isOurLabel ? 'label muted' : 'label', title: row.label }, row.label),
    link
      ? html(
          'span',
          'preview',
          html('span', 'link', `${link.kind === 'cycle' ? '↺ back to' : '→ same as'} ${link.path}`),
        )
      : html('span', `preview ${preview.tone ?? ''}`, state === 'open' ? '' : preview.text),
    html('span', { class: 'type', title: type }, type.length > LONGEST_TYPE ? type.split('.').at(-1) : type),
    row.size && html('span', 'size', row.size),
  );
}
