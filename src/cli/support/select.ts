// `--select`: one part of a value, by its path.
import { Option } from 'commander';
import { unwrap } from '../../export/json-forms.js';
import { quote } from '../../wire/errors.js';
import { ArrayPart, type Entry, outlineOf } from '../show/outline.js';

const MOST_SUGGESTED = 12;

export function selectFlag(): Option {
  return new Option('-s, --select <path>', 'only this part, such as users[0].name or model.fc.weight');
}

/** The part at a path of keys, attributes and positions. A key may have dots in it; the longest that fits is taken. */
export function select(root: unknown, path: string | undefined): unknown {
  if (path === undefined) return root;
  let rest = dotted(path.replace(/^\$(?=[.[]|$)/, '')).replace(/^\.?(?=.)/s, '.');
  let value = root;
  while (rest !== '') {
    const names: string[] = [];
    let best: { name: string; value: unknown } | undefined;
    const outline = outlineOf(unwrap(value));
    for (const entry of outline && !outline.isDense ? outline.entries() : []) {
      const name = nameOf(entry);
      if (name === undefined || entry.value instanceof ArrayPart) continue;
      if (names.length <= MOST_SUGGESTED) names.push(name);
      const fits = name.length < rest.length && `${rest}.`.startsWith(`.${dotted(name)}.`);
      if (fits && (!best || name.length > best.name.length)) best = { name, value: entry.value };
    }
    if (!best) throw new Error(`--select finds no ${quote(rest.slice(1))}; ${listChoices(names)}`);
    rest = rest.slice(dotted(best.name).length + 1);
    value = best.value;
  }
  return value;
}

function dotted(path: string): string {
  return path.replace(/\[(-?\d+)\]/g, '.$1');
}

function nameOf({ kind, key }: Entry): string | undefined {
  if (kind === 'argument') return `args.${key}`;
  return typeof key === 'string' || typeof key === 'number' ? String(key) : undefined;
}

function listChoices(names: readonly string[]): string {
  if (names.length === 0) return 'the value there has no parts to select';
  const more = names.length > MOST_SUGGESTED ? ', …' : '';
  return `the value there has ${names.slice(0, MOST_SUGGESTED).map(quote).join(', ')}${more}`;
}
