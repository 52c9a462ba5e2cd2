// Pickles that are stored as base64 in the strings of JSON, as Stable-Baselines3 stores a model's classes and functions.
import { decodeLatin1, encodeLatin1 } from '../wire/text.js';
import { startsLikePickle } from './probe.js';

/** The key whose string Stable-Baselines3 unpickles. */
const SERIALIZED = ':serialized:';
/** Brackets and strings. The text is not parsed, since Python's `json` takes some that `JSON.parse` refuses. */
const TOKEN = /[[\]{}]|"[^"\\]*(?:\\.?[^"\\]*)*(?:"|$)(\s*:)?/gs;
const BASE64 = /^[\w+/=\s-]{8,}$/;

export interface PickleInJSON {
  /** The keys that lead to it, joined by dots. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** Whether a loader is known to unpickle it. Other strings only look like the base64 of a pickle. */
  readonly isLoaded: boolean;
}

export function* picklesInJSON(text: string): Generator<PickleInJSON, void> {
  /** The latest key of each open object. */
  const keys: string[] = [];
  for (const [token, colon] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') keys.push('');
    else if (token === '}' || token === ']') keys.pop();
    else if (colon) keys.splice(-1, 1, stringOf(token.slice(0, -colon.length)));
    else {
      const isLoaded = keys.at(-1) === SERIALIZED;
      const bytes = isLoaded ? decodeAsPython(stringOf(token)) : pickleIn(stringOf(token));
      const named = keys.slice(-8).filter((key) => key !== '' && key !== SERIALIZED);
      if (bytes) yield { path: named.map((key) => key.slice(0, 80)).join('.'), bytes, isLoaded };
    }
  }
}

function stringOf(token: string): string {
  try {
    return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
  } catch {
    return '';
  }
}

function pickleIn(text: string): Uint8Array | undefined {
  if (!BASE64.test(text)) return undefined;
  const bytes = decodeAsPython(text.replaceAll('-', '+').replaceAll('_', '/'));
  return bytes.at(-1) === 0x2e || startsLikePickle(decodeLatin1(bytes.subarray(0, 512))) ? bytes : undefined;
}

/** Python's `b64decode` leaves out every character that is not in the alphabet. */
function decodeAsPython(text: string): Uint8Array {
  const digits = text.replace(/[^A-Za-z\d+/]/g, '');
  return encodeLatin1(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits));
}
