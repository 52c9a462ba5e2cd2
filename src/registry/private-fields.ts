import type { Class } from './hooks.js';

/** Templates stay, since they can hold code; so the `//` of a URL in one must not pass for a comment. */
const COMMENTS_AND_STRINGS = /(?<!:)\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;

/** Whether the source of a class, or of a parent, shows `#private` members on its instances. */
export function usesPrivateFields(type: Class): boolean {
  for (let level = type; level && level !== Function.prototype; level = Object.getPrototypeOf(level)) {
    const source = Function.prototype.toString.call(level).replace(COMMENTS_AND_STRINGS, '');
    const namesAfter = (prefix: string): string[] =>
      Array.from(source.matchAll(new RegExp(`${prefix}#([\\p{ID_Continue}$]+)`, 'gu')), (match) => match[1]);
    const statics = namesAfter('\\bstatic\\s*(?:async|get|set)?\\s*\\*?\\s*');
    if (namesAfter('[\\w$)\\]]\\??\\.').some((name) => !statics.includes(name))) return true;
  }
  return false;
}
