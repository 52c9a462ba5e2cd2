// A made-up weather station, with one value for each kind of view.
import { dumps, NDArray, PyDateTime, PyDecimal, PyFloat } from '../../src/entries/index.js';
import { DataFrame } from '../../src/entries/pandas.js';

const DAYS = 365;
const SKIES = ['clear', 'hazy', 'cloudy', 'rain'];

export function sample(): File {
  const station: Record<string, unknown> = {
    name: 'North Pier',
    position: Object.freeze([58.97, 5.73]),
    altitude: new PyFloat(12),
    active: true,
  };
  const sensors = ['temperature', 'wind', 'radar'].map((kind, i) => ({ id: 101 + i, kind, station }));
  station.sensors = sensors;
  const value = {
    title: 'A year at the pier',
    saved: new PyDateTime(2025, 1, 2, 9, 30),
    station,
    readings: readings(),
    tide: new NDArray(new Float64Array(720).map((_, hour) => Math.sin(hour / 6) * (1 + 0.45 * Math.sin(hour / 56)))),
    pressure: pressure(60, 96),
    webcam: webcam(120, 180),
    calibration: {
      station,
      offset: new PyDecimal('-0.25'),
      firmware: new TextEncoder().encode('NP-7\0\x01\x04'),
    },
    tags: new Set(['coastal', 'hourly']),
  };
  return new File([dumps(value) as Uint8Array<ArrayBuffer>], 'sample.pkl');
}

/** From 0 to 1, and the same each time. */
function noise(seed: number): number {
  return Math.abs(Math.sin(seed * 78.233 + 1) * 43758.5453) % 1;
}

function readings(): DataFrame {
  const daily = (measure: (day: number) => number): Float64Array =>
    new Float64Array(DAYS).map((_, day) => Math.round(measure(day) * 10) / 10);
  return DataFrame.fromColumns({
    day: Array.from({ length: DAYS }, (_, day) => new Date(Date.UTC(2024, 0, day + 1)).toISOString().slice(0, 10)),
    temperature: daily((day) => 7 - 7 * Math.cos((day - 20) / 58) + 4 * noise(day)),
    wind: daily((day) => (day % 41 === 6 ? Number.NaN : 2 + 14 * noise(day + 0.3) ** 2)),
    sky: Array.from({ length: DAYS }, (_, day) => SKIES[Math.floor(noise(day + 0.6) * SKIES.length)]),
  });
}

function pressure(rows: number, columns: number): NDArray {
  const data = new Float32Array(rows * columns).map((_, i) => {
    const [y, x] = [Math.floor(i / columns), i % columns];
    const bump = (atX: number, atY: number, radius: number): number =>
      Math.exp(-((Math.hypot(x - atX, y - atY) / radius) ** 2));
    return 1010 + 17 * bump(70, 20, 24) - 22 * bump(26, 38, 19) + 8 * bump(20, 2, 16) + 2.5 * Math.sin(x / 6 + y / 8);
  });
  return new NDArray(data, [rows, columns]);
}

function webcam(rows: number, columns: number): NDArray {
  const horizon = rows * 0.62;
  const data = new Uint8Array(rows * columns * 3);
  for (let i = 0; i < rows * columns; i++) {
    const [y, x] = [Math.floor(i / columns), i % columns];
    const ripple = y > horizon ? (noise(y) - 0.5) * (y - horizon) : 0;
    const glow = 1 - Math.abs(y - horizon) / horizon;
    const isSun = Math.hypot(x + ripple - columns * 0.6, Math.abs(y - horizon) - 16) < 13;
    const colour = isSun ? [255, 236, 170] : [50 + 200 * glow, 60 + 85 * glow, 130 - 30 * glow];
    data.set(
      colour.map((level, channel) => (y > horizon && !isSun ? level * (0.5 + 0.22 * channel) : level)),
      i * 3,
    );
  }
  return new NDArray(data, [rows, columns, 3]);
}
