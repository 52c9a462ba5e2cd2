// A canvas can write PNG too, but it changes the colours of translucent pixels and has a limit on its size.
import { concatBytes } from '../../src/wire/bytes.js';
import { crc32 } from '../../src/wire/checksums.js';
import { encodeLatin1 } from '../../src/wire/text.js';
import type { Pixels } from '../protocol.js';

const SIGNATURE = '\x89PNG\r\n\x1a\n';
/** Eight bits for each of red, green, blue and opacity; the standard compression and filters; no interlacing. */
const PIXEL_FORMAT = Uint8Array.of(8, 6, 0, 0, 0);

export async function pngOf({ width, height, data }: Pixels): Promise<Uint8Array> {
  // Each row starts with the number of its filter, which is 0 for none.
  const rowSize = width * 4;
  const rows = new Uint8Array(height * (1 + rowSize));
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * rowSize, (y + 1) * rowSize), y * (1 + rowSize) + 1);
  const compressed = new Response(new Blob([rows]).stream().pipeThrough(new CompressionStream('deflate')));
  return concatBytes([
    encodeLatin1(SIGNATURE),
    chunk('IHDR', uint32(width), uint32(height), PIXEL_FORMAT),
    chunk('IDAT', new Uint8Array(await compressed.arrayBuffer())),
    chunk('IEND'),
  ]);
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatBytes([encodeLatin1(type), ...parts]);
  return concatBytes([uint32(body.length - type.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
