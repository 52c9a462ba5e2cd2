import type { Detail, Figure, Pager } from '../protocol.js';
import { reasonOf } from '../words.js';
import { histogram, lineChart } from './charts.js';
import { html, show } from './dom.js';
import { downloadMenu } from './downloads.js';
import { raster } from './raster.js';
import { coalesced, type Remote } from './remote.js';
import { table } from './table.js';
import { tabs } from './tabs.js';

/** The pane about the selected value: its facts, its views and its downloads. */
export class DetailPane {
  readonly element = html('section', { class: 'detail', 'aria-label': 'Selected value' });
  /** Catches up with the worker's selection. */
  readonly refresh = coalesced(() => this.#describe().catch((error) => show(this.element, problem(error))));
  readonly #reader: Remote;
  readonly #onFollow: (row: number) => void;
  readonly #stage = html('div', { class: 'stage', role: 'tabpanel' });
  readonly #pagers = html('div', 'pagers');
  readonly #draw = coalesced(() => this.#drawView().catch((error) => show(this.#stage, problem(error))));
  #view = '';
  /** The view that the user last chose, which is kept from one value to the next of its kind. */
  #chosen = { viewNames: '', view: '' };
  #pages: number[] = [];

  /** `onFollow` gets the row of a table that the user wants to see in the tree. */
  constructor(reader: Remote, onFollow: (row: number) => void) {
    this.#reader = reader;
    this.#onFollow = onFollow;
  }

  async #describe(): Promise<void> {
    const detail = await this.#reader.call('detail');
    if (!detail) return;
    const viewNames = detail.views.join();
    const first = this.#chosen.viewNames === viewNames ? this.#chosen.view : detail.views[0];
    const views = tabs({ class: 'segments', 'aria-label': 'View' }, detail.views, first, (view) => {
      this.#chosen = { viewNames, view };
      this.#view = view;
      this.#pages = [];
      show(this.#pagers);
      this.#draw();
    });
    const facts = detail.facts.map(([label, value]) =>
      html('div', {}, html('dt', {}, label), html('dd', { title: value }, value)),
    );
    show(this.#stage);
    show(
      this.element,
      this.#heading(detail),
      facts.length > 0 && html('dl', 'facts', ...facts),
      html('div', 'controls', detail.views.length > 1 && views, this.#pagers),
      this.#stage,
    );
  }

  #heading({ path, needsSlurp, type, offers, problems }: Detail): HTMLElement {
    const status = html(
      'div',
      { role: 'alert', class: 'status' },
      ...problems.map((text) => html('p', 'notice', text)),
    );
    const place = html('p', 'place', html('code', { class: 'path', title: path }, path), needsSlurp && ' with --slurp');
    const title = html('div', 'title', html('h2', { title: type }, type), place);
    return html('header', {}, title, downloadMenu(this.#reader, offers, status), status);
  }

  async #drawView(): Promise<void> {
    const { figure, pagers } = await this.#reader.call('draw', this.#view, this.#pages);
    show(this.#stage, this.#render(figure));
    // The sliders are made once, so that one stays under the pointer while it is dragged.
    if (!this.#pagers.hasChildNodes()) show(this.#pagers, ...pagers.map((pager, i) => this.#slider(pager, i)));
    for (const [i, caption] of this.#pagers.querySelectorAll('output').entries()) show(caption, pagers[i]?.caption);
  }

  #slider({ name, count }: Pager, index: number): HTMLElement {
    const input = html('input', { type: 'range', min: 0, max: count - 1, value: 0, 'aria-label': name });
    input.addEventListener('input', () => {
      this.#pages[index] = input.valueAsNumber;
      this.#draw();
    });
    return html('div', { class: 'pager', hidden: count > 1 ? undefined : '' }, name, input, html('output'));
  }

  #render(figure: Figure): HTMLElement {
    switch (figure.kind) {
      case 'table':
        return table(figure, (start, count) => this.#reader.call('tableRows', start, count), this.#onFollow);
      case 'line':
        return lineChart(figure);
      case 'histogram':
        return histogram(figure);
      case 'raster':
        return raster(figure, (row, column) => this.#reader.call('readAt', row, column));
      case 'text':
        return html(
          'figure',
          'text',
          figure.text && html('pre', { tabindex: 0 }, figure.text),
          figure.note && html('figcaption', {}, figure.note),
        );
    }
  }
}

function problem(error: unknown): HTMLElement {
  return html('p', 'problem', reasonOf(error));
}
