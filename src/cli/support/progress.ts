import { escapeText, formatSize } from '../../inspect/text.js';

/** Work that is over sooner than this shows no bar. */
const FIRST_DRAW_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** A progress bar on standard error, where that is a terminal. Call `end` before printing anything else. */
export class Progress {
  readonly #label: string;
  readonly #format: (amount: number) => string;
  #nextDraw = Date.now() + FIRST_DRAW_MS;
  #isDrawn = false;

  /** Amounts are bytes, unless `format` says otherwise. */
  constructor(label: string, format: (amount: number) => string = formatSize) {
    this.#label = escapeText(label);
    this.#format = format;
  }

  /** Says how far the work is. Without a total there is only a running count. */
  update(done: number, total?: number): void {
    const now = Date.now();
    if (now < this.#nextDraw || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    this.#nextDraw = now + REDRAW_MS;
    this.#isDrawn = true;
    const line = `${this.#label} ${total ? `${bar(Math.min(1, done / total))} ` : ''}${this.#format(done)}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  /** Takes the bar away. */
  end(): void {
    if (this.#isDrawn) process.stderr.write(CLEAR_LINE);
    this.#isDrawn = false;
  }
}

function bar(share: number): string {
  const filled = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${filled} ${String(Math.floor(share * 100)).padStart(3)}%`;
}
