import { contentsOf } from '../../src/inspect/children.js';
import { repr } from '../../src/inspect/repr.js';
import type { Child } from '../../src/inspect/shape.js';
import { branchesOf, type Graph, type Place } from './graph.js';

const MOST_MATCHES = 10_000;
/** In milliseconds: how long to work before letting other calls through. */
const TIME_SLICE = 30;
const SEARCHED_TEXT = 1000;

/** The places whose key, value or type has the text, in the tree's order. It gives up once `isWanted` says no. */
export async function search(
  graph: Graph,
  text: string,
  isWanted: () => boolean,
): Promise<{ matches: Place[]; isPartial: boolean } | undefined> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
  const hasText = (value: unknown): boolean =>
    pattern.test(typeof value === 'string' ? value : repr(value, SEARCHED_TEXT));
  // A part of a name as short as `int` or `list` would match everything, so those have to be typed in full.
  const isWantedType = (name: string): boolean => (/^[a-z]+$/.test(name) ? name === text : pattern.test(name));
  function isMatch({ kind, key, value }: Child): boolean {
    const { shape } = contentsOf(value);
    const hasKey = kind !== 'item' && kind !== 'argument';
    return (hasKey && hasText(key)) || (shape.kind === 'scalar' && hasText(value)) || isWantedType(shape.typeName);
  }

  const matches = isMatch({ kind: 'item', key: 0, value: graph.root.value }) ? [graph.root] : [];
  let deadline = performance.now() + TIME_SLICE;
  let parent: Place | undefined = graph.root;
  let children = branchesOf(parent.value);
  for (let position = 0, steps = 0; parent && matches.length < MOST_MATCHES; ) {
    if (++steps % 32 === 0 && performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      if (!isWanted()) return undefined;
      deadline = performance.now() + TIME_SLICE;
    }
    if (position < children.length) {
      const child = children.at(position);
      const place = graph.childAt(parent, position++, child.value);
      if (isMatch(child)) matches.push(place);
      if (graph.homeOf(child.value) !== place) continue;
      [parent, position] = [place, 0];
    } else [parent, position] = [parent.parent, parent.position + 1];
    children = branchesOf(parent?.value);
  }
  return { matches, isPartial: parent !== undefined || !graph.isComplete };
}
