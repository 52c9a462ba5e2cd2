import { counted } from '../../src/inspect/text.js';
import type { HistogramFigure, LineFigure } from '../protocol.js';
import { between, partOf, type Range, shareOf } from '../scale.js';
import { formatRounded } from '../words.js';
import { html, show, svg } from './dom.js';
import { integerTicks, labelTicks, numberTicks, type Ticks, timeTicks } from './ticks.js';

type Scale = (value: number) => number;

interface Plot {
  label: string;
  x: Range;
  y: Range;
  xTicks: Ticks;
  yTicks: Ticks;
  draw(x: Scale, y: Scale): SVGElement[];
  /** What to say when the pointer is at this share of the width. */
  describe(share: number): string;
}

const MARGIN = { top: 12, right: 36, bottom: 26 };
const TICK_SPACING = { x: 120, y: 60 };
const DIGIT_WIDTH = 7;

export function lineChart({ axis, points }: LineFigure): HTMLElement {
  const across = rangeOf(points.map(({ x }) => x));
  return chart({
    label: 'Line chart',
    x: across,
    y: rangeOf(points.flatMap(({ low, high }) => [low, high]).filter(Number.isFinite)),
    xTicks: { integers: integerTicks, numbers: numberTicks, times: timeTicks, labels: labelTicks(points) }[axis],
    yTicks: numberTicks,
    draw(toX, toY) {
      // Each stretch starts with a line of no length, which shows a value between two gaps as a dot.
      const strokes = points.map(({ x, low, high }, i) => {
        if (Number.isNaN(low)) return '';
        return `${Number.isFinite(points[i - 1]?.low) ? 'L' : 'M'}${toX(x)} ${toY(low)}V${toY(high)}`;
      });
      return [svg('path', { class: 'line', d: strokes.join('') })];
    },
    describe(share) {
      const distanceTo = ({ x }: { x: number }): number => Math.abs(shareOf(across, x) - share);
      const { low, high, label, lastLabel } = points.reduce((a, b) => (distanceTo(b) < distanceTo(a) ? b : a));
      const values = low < high ? `from ${formatRounded(low)} to ${formatRounded(high)}` : formatRounded(low);
      return `${label === lastLabel ? label : `${label} to ${lastLabel}`}: ${values}`;
    },
  });
}

export function histogram({ range: ends, counts }: HistogramFigure): HTMLElement {
  const range = rangeOf(ends);
  const edge = (bin: number): number => between(range, bin / counts.length);
  return chart({
    label: 'Histogram',
    x: range,
    y: [0, Math.max(1, ...counts)],
    xTicks: numberTicks,
    yTicks: integerTicks,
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
      const i = partOf(share, counts.length);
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
    const yTicks = plot.yTicks(plot.y, height / TICK_SPACING.y);
    across = [Math.max(2, ...yTicks.map(([, text]) => text.length)) * DIGIT_WIDTH + 12, width - MARGIN.right];
    const x: Scale = (value) => between(across, shareOf(plot.x, value));
    const y: Scale = (value) => between([height - MARGIN.bottom, MARGIN.top], shareOf(plot.y, value));
    show(
      picture,
      ...yTicks.flatMap(([value, text]) => [
        svg('path', { class: 'grid', d: `M${across[0]} ${Math.round(y(value)) + 0.5}H${across[1]}` }),
        svg('text', { x: across[0] - 8, y: y(value) + 4, 'text-anchor': 'end' }, text),
      ]),
      ...plot
        .xTicks(plot.x, width / TICK_SPACING.x)
        .map(([value, text]) =>
          svg('text', { x: middleOfLabel(x(value), text, width), y: height - 6, 'text-anchor': 'middle' }, text),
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

/** From the lowest value to the highest, with some space around a constant. */
function rangeOf(values: readonly number[]): Range {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const space = low < high ? 0 : Math.abs(low) / 100 || 1;
  return [low - space, high + space];
}

/** A label is centred on its tick, unless it would then stick out of the chart. */
function middleOfLabel(tick: number, text: string, chartWidth: number): number {
  const half = (text.length * DIGIT_WIDTH) / 2;
  return Math.max(half, Math.min(tick, chartWidth - half));
}
