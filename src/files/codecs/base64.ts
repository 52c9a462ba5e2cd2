import { cutShort } from '../byte-range.js';
import { type Decoder, damaged } from './codec.js';

const [SPACE, PADDING, OTHER] = [64, 65, 66];

/** The value of each character, in the standard alphabet and in the one for URLs. */
const VALUES = new Uint8Array(256).fill(OTHER);
for (const last of ['+/', '-_']) {
  const alphabet = `ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789${last}`;
  for (let value = 0; value < 64; value++) VALUES[alphabet.charCodeAt(value)] = value;
}
for (const space of ' \t\r\n') VALUES[space.charCodeAt(0)] = SPACE;
VALUES['='.charCodeAt(0)] = PADDING;

/** Padding may be missing at the end, and may come in the middle, where several texts were joined. */
export const decodeBase64: Decoder = async (input, output) => {
  let bits = 0;
  let count = 0;
  for await (const text of input.source.pieces()) {
    const bytes = new Uint8Array(text.length);
    let size = 0;
    for (let i = 0; i < text.length; i++) {
      const value = VALUES[text[i]];
      if (value === SPACE) continue;
      if (value === OTHER || (value === PADDING && count === 6)) throw damaged('base64', 'a character is out of place');
      bits = (bits << 6) | value;
      count = value === PADDING ? 0 : count + 6;
      if (count < 8) continue;
      count -= 8;
      bytes[size++] = bits >> count;
    }
    output.write(bytes.subarray(0, size));
  }
  input.offset = input.source.size;
  if (count === 6) throw cutShort('the base64 data');
};
