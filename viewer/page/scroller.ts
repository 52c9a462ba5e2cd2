import { reasonOf } from '../words.js';
import { html, show } from './dom.js';
import { coalesced } from './remote.js';

/** In pixels; the style sheet's `--row` is the same. */
const ROW_HEIGHT = 26;
/** Browsers refuse elements that are much taller, so the scroll bar of a longer list is drawn to scale. */
const TALLEST = 8_000_000;
const SPARE_ROWS = 20;

/** A list of any length, of which only the rows in sight exist. */
export class Scroller {
  readonly element: HTMLElement;
  /** Asks for the rows in sight again. */
  readonly refresh: () => Promise<void>;
  readonly #rows = html('div', { class: 'rows', role: 'none' });
  readonly #track = html('div', { class: 'track', role: 'none' }, this.#rows);
  readonly #header: HTMLElement | undefined;
  #count = 0;
  #first = 0;
  /** How far the list is scrolled, as if it had its full height. */
  #top = 0;
  /** The position of the scroll bar that `#top` goes with. */
  #barTop = 0;

  constructor(
    attributes: Record<string, string | number>,
    render: (start: number, count: number) => Promise<HTMLElement[]>,
    header?: HTMLElement,
  ) {
    this.#header = header;
    this.element = html('div', { tabindex: 0, ...attributes }, header, this.#track);
    this.element.classList.add('scroller');
    this.refresh = coalesced(async () => {
      if (!this.#isShown) return;
      const first = Math.max(0, Math.floor(this.#top / ROW_HEIGHT) - SPARE_ROWS);
      const count = Math.max(0, Math.min(this.pageSize + 2 * SPARE_ROWS, this.#count - first));
      show(this.#rows, ...(await render(first, count).catch((error) => [html('p', 'problem', reasonOf(error))])));
      this.#first = first;
      this.#placeRows();
    });
    this.element.addEventListener('scroll', () => this.#followBar());
    this.element.addEventListener('wheel', (event) => this.#turnWheel(event), { passive: false });
    new ResizeObserver(() => this.#isShown && this.#moveTo(this.#top)).observe(this.element);
  }

  /** How many rows fit. */
  get pageSize(): number {
    return Math.max(1, Math.floor(this.#height / ROW_HEIGHT));
  }

  setCount(count: number): void {
    this.#count = count;
    this.#track.style.height = `${Math.min(count * ROW_HEIGHT, TALLEST)}px`;
    this.#moveTo(this.#top);
  }

  /** Brings a row into sight: a near one by as little as will do, a far one to the middle. */
  scrollTo(row: number): void {
    const top = row * ROW_HEIGHT;
    const nearest = Math.min(top, Math.max(this.#top, top + ROW_HEIGHT - this.#height));
    this.#moveTo(Math.abs(nearest - this.#top) > 2 * ROW_HEIGHT ? top - this.#height / 2 : nearest);
  }

  get #isShown(): boolean {
    return this.element.clientHeight > 0;
  }

  get #height(): number {
    return this.element.clientHeight - (this.#header?.offsetHeight ?? 0);
  }

  get #lowestTop(): number {
    return Math.max(0, this.#count * ROW_HEIGHT - this.#height);
  }

  get #scale(): number {
    return Math.max(1, this.#lowestTop / (TALLEST - this.#height));
  }

  #moveTo(top: number): void {
    this.#top = Math.max(0, Math.min(top, this.#lowestTop));
    this.element.scrollTop = this.#top / this.#scale;
    this.#barTop = this.element.scrollTop;
    this.#placeRows();
    this.refresh();
  }

  #followBar(): void {
    if (this.element.scrollTop === this.#barTop || !this.#isShown) return;
    this.#barTop = this.element.scrollTop;
    this.#top = Math.min(this.#barTop * this.#scale, this.#lowestTop);
    this.#placeRows();
    this.refresh();
  }

  /** Left to a scroll bar that is to scale, one notch would skip whole pages. */
  #turnWheel(event: WheelEvent): void {
    if (this.#scale === 1 || event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    this.#moveTo(this.#top + event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT));
  }

  #placeRows(): void {
    this.#rows.style.top = `${Math.round(this.#first * ROW_HEIGHT - this.#top + this.#barTop)}px`;
  }
}
