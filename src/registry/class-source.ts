// What only the source of a class tells about it.
import type { Class } from './hooks.js';

/** Templates stay, since they can hold code; so the `//` of a URL in one must not pass for a comment. */
const COMMENTS_AND_STRINGS = /(?<!:)\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;

/** The code of a class and of each of its parents, the nearest first. */
function sourcesOf(type: Class): string[] {
  const sources: string[] = [];
  for (let level = type; typeof level === 'function' && level !== Function.prototype; ) {
    sources.push(Function.prototype.toString.call(level).replace(COMMENTS_AND_STRINGS, ''));
    level = Object.getPrototypeOf(level);
  }
  return sources;
}

/** Whether a class, or a parent, has `#private` members on its instances. */
export function usesPrivateFields(type: Class): boolean {
  return sourcesOf(type).some((source) => {
    const namesAfter = (prefix: string): string[] =>
      Array.from(source.matchAll(new RegExp(`${prefix}#([\\p{ID_Continue}$]+)`, 'gu')), (match) => match[1]);
    const statics = namesAfter('\\bstatic\\s*(?:async|get|set)?\\s*\\*?\\s*');
    return namesAfter('[\\w$)\\]]\\??\\.').some((name) => !statics.includes(name));
  });
}

/** Whether a constructor is sure to ignore its arguments. `length` can't tell: it leaves out optional and rest ones. */
export function takesNoArguments(type: Class): boolean {
  for (const source of sourcesOf(type)) {
    if (type.length > 0 || /\bconstructor\s*\(\s*[^\s)]|\barguments\b|\[native code]/.test(source)) return false;
    if (!/^class\b/.test(source)) return /^[^(]*\(\s*\)/.test(source);
    if (/\bconstructor\s*\(/.test(source)) return true;
  }
  return true;
}
