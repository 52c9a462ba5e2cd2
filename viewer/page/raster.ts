import type { RasterFigure } from '../protocol.js';
import { partOf } from '../scale.js';
import { formatRounded } from '../words.js';
import { html, show } from './dom.js';
import { coalesced } from './remote.js';

/** A heat map is stretched where it would be thinner than this, which an image never is. */
const THINNEST = 1 / 6;

/** A heat map or an image, as large as fits. `readAt` gives the text for the element under the pointer. */
export function raster(
  { pixels, rows, columns, scale }: RasterFigure,
  readAt: (row: number, column: number) => Promise<string>,
): HTMLElement {
  const { width, height, data } = pixels;
  const canvas = html('canvas', { width, height, role: 'img', 'aria-label': scale ? 'Heat map' : 'Image' });
  canvas.getContext('2d')?.putImageData(new ImageData(data, width, height), 0, 0);
  const ratio = scale ? Math.min(Math.max(columns / rows, THINNEST), 1 / THINNEST) : columns / rows;
  canvas.style.setProperty('--ratio', String(ratio));

  const readout = html('span');
  let pointed: [row: number, column: number] | undefined;
  const read = coalesced(async () => show(readout, pointed && (await readAt(...pointed))));
  canvas.addEventListener('pointermove', ({ offsetX, offsetY }) => {
    pointed = [partOf(offsetY / canvas.clientHeight, rows), partOf(offsetX / canvas.clientWidth, columns)];
    read();
  });
  canvas.addEventListener('pointerleave', () => {
    pointed = undefined;
    read();
  });
  const note = (width < columns || height < rows) && html('span', {}, `Sampled down to ${height} × ${width}`);
  return html(
    'figure',
    'raster',
    html('div', 'area', canvas),
    html('figcaption', {}, scale && legend(scale), note, readout),
  );
}

function legend({ range: [low, high], colours }: NonNullable<RasterFigure['scale']>): HTMLElement {
  const ramp = html('span', 'ramp');
  ramp.style.background = `linear-gradient(to right, ${colours.join(', ')})`;
  return html('span', 'legend', formatRounded(low), ramp, formatRounded(high));
}
