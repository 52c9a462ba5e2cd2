import type { HistogramFigure, LineFigure } from '../protocol.js';
import { counted, formatCount, formatRounded } from '../words.js';
import { html, show, svg } from './dom.js';

type Range = [low: number, high: number];
type Scale = (value: number) => number;

interface Plot {
  label: string;
  x: Range;
  y: Range;
  /** The axis that counts things, and so has only whole ticks. */
  counting: 'x' | 'y';
  draw(x: Scale, y: Scale): SVGElement[];
  /** What to say when the pointer is at this share of the width. */
  describe(share: number): string;
}

const MARGIN = { top: 12, right: 24, bottom: 26 };
const DIGIT_WIDTH = 7;

export function lineChart({ length, step, lows, highs }: LineFigure): HTMLElement {
  const finite = [...lows, ...highs].filter(Number.isFinite);
  return chart({
    label: 'Line chart',
    x: [0, Math.max(1, length - 1)],
    y: widen([Math.min(...finite), Math.max(...finite)]),
    counting: 'x',
    draw(x, y) {
      // Each stretch starts with a line of no length, which shows a value between two gaps as a dot.
      const strokes = lows.map((low, i) => {
        if (Number.isNaN(low)) return '';
        const start = `${x(i * step)} ${y(low)}`;
        return `${Number.isFinite(lows[i - 1]) ? 'L' : 'M'}${start}V${y(highs[i])}`;
      });
      return [svg('path', { class: 'line', d: strokes.join('') })];
    },
    describe(share) {
      const i = Math.round(share * (lows.length - 1));
      if (step === 1) return `[${i}] = ${formatRounded(lows[i])}`;
      return `[${i * step}:${Math.min(length, (i + 1) * step)}] from ${formatRounded(lows[i])} to ${formatRounded(highs[i])}`;
    },
  });
}

export function histogram({ low, high, counts }: HistogramFigure): HTMLElement {
  const range = widen([low, high]);
  const edge = (bin: number): number => between(range, bin / counts.length);
  return chart({
    label: 'Histogram',
    x: range,
    y: [0, Math.max(1, ...counts)],
    counting: 'y',
    draw: (x, y) =>
      counts.map((count, i) =>
        svg('rect', {
          class: 'bin',
          x: x(edge(i)) + 0.5,
          y: y(count) - Math.sign(count),
          width: Math.max(1, x(edge(i + 1)) - x(edge(i)) - 1),
          height: y(0) - y(count) + Math.sign(count),
        }),
      ),
    describe(share) {
      const i = Math.min(counts.length - 1, Math.floor(share * counts.length));
      return `${counted(counts[i], 'value')} from ${formatRounded(edge(i))} to ${formatRounded(edge(i + 1))}`;
    },
  });
}

/** Draws a plot with its axes, and again whenever its size changes. */
function chart(plot: Plot): HTMLElement {
  const picture = svg('svg', { role: 'img', 'aria-label': plot.label });
  const area = html('div', 'area', picture);
  const readout = html('figcaption');
  let across: Range = [0, 1];

  new ResizeObserver(() => {
    const { clientWidth: width, clientHeight: height } = area;
    if (width === 0) return;
    const yTicks = ticks(plot.y, height / 60, plot.counting === 'y');
    across = [Math.max(2, ...yTicks.map(([, text]) => text.length)) * DIGIT_WIDTH + 12, width - MARGIN.right];
    const x: Scale = (value) => between(across, shareOf(plot.x, value));
    const y: Scale = (value) => between([height - MARGIN.bottom, MARGIN.top], shareOf(plot.y, value));
    show(
      picture,
      ...yTicks.flatMap(([value, text]) => [
        svg('path', { class: 'grid', d: `M${across[0]} ${Math.round(y(value)) + 0.5}H${across[1]}` }),
        svg('text', { x: across[0] - 8, y: y(value) + 4, 'text-anchor': 'end' }, text),
      ]),
      ...ticks(plot.x, width / 110, plot.counting === 'x').map(([value, text]) =>
        svg('text', { x: x(value), y: height - 6, 'text-anchor': 'middle' }, text),
      ),
      ...plot.draw(x, y),
    );
  }).observe(area);

  area.addEventListener('pointermove', ({ clientX }) => {
    const share = shareOf(across, clientX - area.getBoundingClientRect().left);
    show(readout, share >= 0 && share <= 1 && plot.describe(share));
  });
  area.addEventListener('pointerleave', () => show(readout));
  return html('figure', 'chart', area, readout);
}

/** About `count` round values in a range, each with its text. */
function ticks([low, high]: Range, count: number, isCounting: boolean): [number, string][] {
  const rough = high / Math.max(2, count) - low / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(isCounting ? 1 : 0, power * ([1, 2, 5].find((factor) => power * factor * 1.4 >= rough) ?? 10));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.ceil(count) * 2 + 2 }, (_, i) => +((first + i) * step).toPrecision(14))
    .filter((value) => value <= high)
    .map((value) => [value, isCounting ? formatCount(value) : String(value)]);
}

/** Gives a constant some room. */
function widen([low, high]: Range): Range {
  const room = low < high ? 0 : Math.abs(low) / 100 || 1;
  return [low - room, high + room];
}

function between([low, high]: Range, share: number): number {
  return low * (1 - share) + high * share;
}

function shareOf([low, high]: Range, value: number): number {
  return (value / 2 - low / 2) / (high / 2 - low / 2) || 0;
}
