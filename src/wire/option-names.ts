// Warns of options that would otherwise be ignored in silence. It never throws, since programs may pass extra keys.

import { quote } from './errors.js';

/** The options of all public functions together, so that one object can serve `loads`, `dumps` and a `Store`. */
const KNOWN = /* @__PURE__ */ new Set(
  /* @__PURE__ */ `exact forDisplay dicts encoding errors registry unknown findClass persistentLoad buffers fixImports schema
readonly copy sharedMemo limits plain protocol bufferCallback persistentId reducerOverride fast hints aliases version versionKey
migrations defaults fields slots create getState setState getNewArgs reduce all onProgress signal member offset onSkip onNotice ttl prefix
allow annotate indent formulaGuard index columns name dtype dtypes tz unit`.split(/\s/),
);

/** What other libraries call our options. */
const SYNONYMS: [RegExp, string][] = [
  [/^(.*secret.*|password|sign.*key|hmac.*)$/, 'key'],
  [/^([ep]x|expir.*|maxage|ttl.+|timeout)$/, 'ttl'],
  [/^(keyprefix|namespace)$/, 'prefix'],
  [/^(dispatchtable|classes)$/, 'registry'],
  [/^max/, 'limits'],
  [/^abort/, 'signal'],
];

const warned = /* @__PURE__ */ new Set<string>();

/**
 * Warns once of each name that no function knows, and once for each function of `key`. A function that does sign or verify takes `key` out
 * before it calls this, and before it passes the options on.
 */
export function checkOptionNames(options: object | undefined, caller: string): void {
  if (typeof options !== 'object') return;
  for (const name in options) {
    if (!KNOWN.has(name) && !warned.has(name)) warnOf(name, (options as Record<string, unknown>)[name], caller);
  }
}

function warnOf(name: string, value: unknown, caller: string): void {
  // A key that one function ignores says nothing of the next, which leaves other data unchecked.
  const occasion = name === 'key' ? `key of ${caller}` : name;
  if (name === 'key' && (value === undefined || warned.has(occasion))) return;
  warned.add(occasion);
  const message = `${caller} ignores the option ${quote(name)}${explain(name)}`;
  if (typeof globalThis.process?.emitWarning === 'function') process.emitWarning(message, 'PicklekitWarning');
  else console.warn(`picklekit: ${message}`);
}

function explain(name: string): string {
  if (name === 'key')
    return ': it makes and checks no signature; use dumpFile and loadFile, a Store, or picklekit/sign';
  if (/^(compress|gzip)/i.test(name))
    return ": dumpFile compresses if the file's name ends in .gz, and loadFile goes by content";
  const meant = nameMeantBy(name.replace(/[_-]/g, '').toLowerCase());
  return meant ? `; did you mean "${meant}"?` : '';
}

function nameMeantBy(given: string): string | undefined {
  const names = ['key', ...KNOWN];
  const mostEdits = given.length > 4 ? 2 : 1;
  for (let edits = 0; edits <= mostEdits; edits++) {
    const near = names.find((name) => isWithinEdits(given, name.toLowerCase(), edits));
    if (near) return near;
  }
  return SYNONYMS.find(([pattern]) => pattern.test(given))?.[1];
}

/** Whether so many insertions, deletions, replacements and swaps of letters turn one word into the other. */
function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (a === b || edits === 0) return a === b;
  if (a[0] === b[0]) return isWithinEdits(a.slice(1), b.slice(1), edits);
  const afterOneEdit = [a.slice(1), b.charAt(0) + a, b.charAt(0) + a.slice(1), a.charAt(1) + a.charAt(0) + a.slice(2)];
  return afterOneEdit.some((edited) => isWithinEdits(edited, b, edits - 1));
}
