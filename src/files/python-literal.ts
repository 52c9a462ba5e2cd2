// The Python literals of an .npy header or a shelf's index: dicts, lists, tuples, strings, integers and booleans.
import { unescapeUnicode } from '../wire/escapes.js';

const DEEPEST = 100;
const CLOSERS: Readonly<Record<string, string>> = { '{': '}', '[': ']', '(': ')' };
const TOKEN = /\s*([[\](){}:,]|True|False|\d+L?|u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*")/gy;
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** A dict comes as a `Map`, and a list or a tuple as an array. */
export function parseLiteral(text: string): unknown {
  const tokens = Array.from(text.matchAll(TOKEN), (match) => match[1]);
  let next = 0;

  function parse(depth: number): unknown {
    const token = tokens[next++] ?? '';
    if (token === 'True' || token === 'False') return token === 'True';
    if (/^\d/.test(token)) return Number.parseInt(token, 10);
    if (/['"]$/.test(token)) return unquote(token);
    if (!CLOSERS[token] || depth > DEEPEST) throw new SyntaxError('it is not a Python literal');
    const items: unknown[] = [];
    while (tokens[next] !== CLOSERS[token]) {
      const item = parse(depth + 1);
      if (token === '{') expect(':');
      items.push(token === '{' ? [item, parse(depth + 1)] : item);
      if (tokens[next] !== CLOSERS[token]) expect(',');
    }
    next++;
    return token === '{' ? new Map(items as [unknown, unknown][]) : items;
  }

  function expect(token: string): void {
    if (tokens[next++] !== token) throw new SyntaxError(`a '${token}' is missing`);
  }

  return parse(0);
}

function unquote(token: string): string {
  return token
    .slice(token[0] === 'u' ? 2 : 1, -1)
    .replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U[\da-f]{8}|.)/g, (whole, code: string) =>
      code.length === 1 ? (ESCAPED[code] ?? code) : unescapeUnicode(whole.replace('x', 'u00')),
    );
}
