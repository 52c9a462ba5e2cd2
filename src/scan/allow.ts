/** The names in the text of an allow file: one on each line, with comments after `#`. */
export function parseAllowFile(text: string): string[] {
  return text.split(/\r\n|[\r\n]/).flatMap((line, index) => {
    const name = line.replace(/#.*/s, '').trim();
    if (/[\s,'"]/.test(name)) throw new SyntaxError(`line ${index + 1} is not one name, without quotes`);
    return name ? [name] : [];
  });
}

/** The names that the caller vouches for. */
export class AllowList {
  readonly #exact = new Set<string>();
  /** Each pattern, split at its wildcards. */
  readonly #patterns: string[][] = [];

  constructor(patterns: readonly string[] = []) {
    if (!Array.isArray(patterns) || patterns.some((pattern) => typeof pattern !== 'string' || pattern === '')) {
      throw new TypeError("the allow option is a list of names, such as ['app.models.User', 'sklearn.*']");
    }
    for (const pattern of patterns.map((text) => text.replace(':', '.'))) {
      if (pattern.includes('*')) this.#patterns.push(pattern.split('*'));
      else this.#exact.add(pattern);
    }
  }

  hasExactly(fullName: string): boolean {
    return this.#exact.has(fullName);
  }

  /**
   * A dotted name walks from a module through whatever it imports, so `sklearn.*` would cover all of Python. A wildcard
   * therefore never stands for a step of that walk but the last, nor for a special attribute.
   */
  matches(module: string, name: string): boolean {
    const fullName = `${module}.${name}`;
    if (/(^|\.)__\w+__$/.test(name)) return false;
    const fixedLength = name.includes('.') ? fullName.lastIndexOf('.') + 1 : 0;
    return this.#patterns.some((parts) => parts[0].length >= fixedLength && matchesParts(fullName, parts));
  }
}

function matchesParts(text: string, parts: readonly string[]): boolean {
  const last = parts[parts.length - 1];
  if (!text.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}
