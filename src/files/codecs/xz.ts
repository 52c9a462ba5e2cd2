import xz from 'xz-decompress';
import { messageOf, UnpicklingError } from '../../wire/errors.js';
import { cutShort } from '../source.js';
import { type Decoder, damaged } from './codec.js';

const PIECE_SIZE = 2 ** 16;

/** The library's messages end in one of XZ Embedded's codes. */
function explain(thrown: unknown): UnpicklingError {
  const code = /code (\d+)$/.exec(messageOf(thrown))?.[1];
  if (/WebAssembly|fetch/i.test(messageOf(thrown))) {
    const policy = "a page's content security policy has to allow 'wasm-unsafe-eval' and data: connections";
    return new UnpicklingError('unsupported', `the xz decoder could not start; ${policy}`, { cause: thrown });
  }
  if (code === '8') return cutShort('the xz data');
  if (code !== '4' && code !== '6') return damaged('xz', code ? 'it fails its checks' : thrown);
  const feature = code === '4' ? 'a very large dictionary' : 'a filter or a SHA-256 check';
  return new UnpicklingError('unsupported', `xz data with ${feature} can't be read; unpack it with xz first`);
}

export const unxz: Decoder = async (input, output) => {
  const bytes = await input.read();
  // What the library makes of the piece in which it meets damage is lost.
  const step = Math.min(Math.ceil(bytes.length / 1024), PIECE_SIZE);
  let position = 0;
  const compressed = new ReadableStream<Uint8Array>({
    pull(controller) {
      controller.enqueue(bytes.subarray(position, position + step));
      position += step;
      if (position >= bytes.length) controller.close();
    },
  });
  const reader = new xz.XzReadableStream(compressed).getReader();
  const next = () => reader.read().catch((thrown) => Promise.reject(explain(thrown)));
  for (let chunk = await next(); !chunk.done; chunk = await next()) {
    try {
      output.write(chunk.value);
      await input.reach(Math.min(position, bytes.length));
    } catch (error) {
      // The library decodes one stream at a time, so one that is left open would block all later ones.
      await reader.cancel().catch(() => {});
      throw error;
    }
  }
};
