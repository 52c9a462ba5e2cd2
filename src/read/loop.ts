// The reading loop. It takes the frequent opcodes itself, with its state in local variables, and leaves the others,
// and any that is cut short, to `step`. The position moves only past a whole opcode, which is what lets it pause.
//
// V8 compiles the loop anew, which takes as long as reading megabytes, whenever it first takes a path. So what a large
// pickle starts to need only late, such as a wider integer or index, shares its path with what comes early.

import { checkListLength } from '../limits/budget.js';
import type { Fields } from '../values/fields.js';
import { asFloat } from '../values/float.js';
import { PyGlobal, PyObject } from '../values/object.js';
import { decodeLong } from '../wire/integers.js';
import { HIGHEST_PROTOCOL, Op } from '../wire/opcodes.js';
import { arrayOf, itemsOf, lastingItemsOf } from './arrays.js';
import { setItems } from './dicts.js';
import { cachedKey, LONGEST_CACHED_KEY } from './fast/key-cache.js';
import { isWholeFrame, measureRun, readRun, startsRun } from './fast/number-runs.js';
import { SplitRun } from './fast/split-run.js';
import { MOST_ASSIGNED, setFields } from './fields.js';
import type { Machine } from './machine.js';
import { recentSlot, Slot } from './memo.js';
import { EMPTY_TUPLE, isPlainPython2String, takeBytes } from './operations.js';
import { noMark, underflow } from './stack-errors.js';
import { Step, step } from './step.js';

/** The limits are checked after each stretch of this many bytes. */
const STRETCH = 65536;
/** Keys are looked up in this much of each stretch: they mostly come early, and from the memo after that. */
const FIRST_BYTES = 1024;
/** What is read after this many memo entries, or from this many bytes, is likely to outlive a garbage collection. */
const LARGE_MEMO = 16384;
const LARGE_INPUT = 200_000;
/** Estimates of the heap, in bytes: a container or string with its memo entry, and a place in a container. */
const VALUE_WEIGHT = 64;
const ITEM_WEIGHT = 14;
/** Dicts are counted for size once in this many keys. */
const KEY_SAMPLE = 1000;

/** Reads until STOP, which gives `true`, or until the input runs out. */
export function runLoop(machine: Machine): boolean {
  if (machine.offset === machine.start) readHeader(machine);
  for (;;) {
    const from = machine.pos;
    const depth = machine.top + machine.marks.length;
    const outcome = machine.splitRun ? machine.splitRun.readOn(machine) : runStretch(machine);
    if (outcome === Step.Stopped) {
      machine.finish();
      return true;
    }
    machine.budget.checkSize(machine.offset - machine.start);
    // Strings take about as much as their bytes, and the stacks grow too.
    const growth = machine.top + machine.marks.length - depth;
    machine.budget.chargeMemory(Math.min(machine.pos - from, 2 * STRETCH) + growth * ITEM_WEIGHT * 2);
    checkListLength(Math.max(machine.top, machine.memo.length, machine.marks.length));
    const end = machine.setup.end ?? machine.base + machine.bytes.length;
    machine.memo.reserve((machine.offset - machine.start) / (end - machine.start));
    if (outcome === Step.Starved) return false;
  }
}

/** The PROTO and FRAME that a pickle usually starts with. For a small one, `step` would be a large share of the time. */
function readHeader(machine: Machine): void {
  const { bytes, view, pos } = machine;
  if (pos + 3 > bytes.length || bytes[pos] !== Op.PROTO || bytes[pos + 1] > HIGHEST_PROTOCOL) return;
  machine.protocol = bytes[pos + 1];
  machine.pos += bytes[pos + 2] === Op.FRAME && isWholeFrame(view, pos + 2, bytes.length) ? 11 : 2;
}

function runStretch(machine: Machine): Step {
  const { bytes, view, strings, stack, marks, memo: fullMemo } = machine;
  const { inline } = machine.setup;
  const memo = fullMemo.dense;
  const end = bytes.length;
  let stop = machine.pos + STRETCH;
  const keysEnd = Math.min(machine.pos + FIRST_BYTES, end - 2) | 0;
  let { pos } = machine;
  // With `| 0`, V8 keeps these as machine integers.
  let top = machine.top | 0;
  let fence = machine.fence | 0;
  let memoLength = fullMemo.length | 0;
  let memoize = fullMemo.isRegular ? Op.MEMOIZE : -1;
  const makeItems = memoLength > LARGE_MEMO || end > LARGE_INPUT ? lastingItemsOf : itemsOf;
  let weight = 0;
  let keyCount = 0;
  /** The list or dict that was made last, and the tuple. */
  let fresh: unknown = stack;
  let lastTuple: unknown = EMPTY_TUPLE;
  let outcome = Step.Done;

  try {
    while (pos < stop) {
      let value: unknown;
      /** The opcode's length, once it has made a value that may be memoized. */
      let size = 0;

      const op = pos < end ? bytes[pos] : 0;
      switch (op) {
        case Op.BININT1:
          if (pos + 2 > end) break;
          stack[top++] = bytes[pos + 1];
          pos += 2;
          continue;
        case Op.BININT2:
        case Op.BININT:
          if (pos + 5 > end) break;
          stack[top++] = view.getInt32(pos + 1, true) & (op === Op.BININT ? -1 : 0xffff);
          pos += op === Op.BININT ? 5 : 3;
          continue;
        case Op.LONG1:
          if (pos + 2 > end || pos + 2 + bytes[pos + 1] > end || bytes[pos + 1] > 9) break;
          machine.budget.checkInteger(bytes[pos + 1]);
          stack[top++] = decodeLong(bytes, pos + 2, pos + 2 + bytes[pos + 1]);
          weight += VALUE_WEIGHT / 2;
          pos += 2 + bytes[pos + 1];
          continue;
        case Op.BINFLOAT:
          if (pos + 9 > end) break;
          stack[top++] = machine.keepsSpelling ? asFloat(view.getFloat64(pos + 1)) : view.getFloat64(pos + 1);
          pos += 9;
          continue;
        case Op.NONE:
          stack[top++] = null;
          pos += 1;
          continue;
        case Op.NEWTRUE:
        case Op.NEWFALSE:
          stack[top++] = op === Op.NEWTRUE;
          pos += 1;
          continue;
        case Op.EMPTY_TUPLE:
          stack[top++] = lastTuple = EMPTY_TUPLE;
          pos += 1;
          continue;

        case Op.SHORT_BINUNICODE:
          if (pos + 2 > end || pos + 2 + bytes[pos + 1] > end) break;
          size = 2 + bytes[pos + 1];
          if (pos + size < keysEnd && size > 2 && size <= LONGEST_CACHED_KEY + 2 && ((top - fence) & 1) === 0) {
            value = cachedKey(strings, view, pos + 2, size - 2);
          } else value = strings.utf8(pos + 2, pos + size);
          break;
        case Op.BINUNICODE:
          if (pos + 5 > end || view.getUint32(pos + 1, true) > Math.min(STRETCH, end - pos - 5)) break;
          size = 5 + view.getInt32(pos + 1, true);
          value = strings.utf8(pos + 5, pos + size);
          break;
        case Op.SHORT_BINSTRING:
          if (pos + 2 > end || pos + 2 + bytes[pos + 1] > end) break;
          if (!isPlainPython2String(machine, pos + 2, pos + 2 + bytes[pos + 1])) break;
          size = 2 + bytes[pos + 1];
          value = strings.latin1(pos + 2, pos + size);
          break;
        case Op.SHORT_BINBYTES:
          if (pos + 2 > end || pos + 2 + bytes[pos + 1] > end) break;
          if (top > fence && (stack[top - 1] instanceof PyGlobal || (top > 1 && stack[top - 2] instanceof PyGlobal))) {
            machine.pos = pos;
            machine.top = top;
            machine.fence = fence;
            fullMemo.length = memoLength;
            if (machine.packedArguments.read()) {
              pos = machine.pos;
              top = machine.top | 0;
              memoLength = fullMemo.length | 0;
              lastTuple = stack[top - 1];
              weight += 2 * ITEM_WEIGHT;
              continue;
            }
          }
          size = 2 + bytes[pos + 1];
          value = takeBytes(machine, pos + 2, pos + size);
          break;

        case Op.BINGET:
        case Op.LONG_BINGET: {
          if (pos + 5 > end) break;
          const index = view.getInt32(pos + 1, true) & (op === Op.BINGET ? 0xff : -1);
          if (index < 0 || index >= memoLength) break;
          value = memo[index];
          if (typeof value !== 'string' && typeof value !== 'function' && !(value instanceof PyGlobal)) {
            fullMemo.length = memoLength;
            value = machine.recall(index);
          }
          stack[top++] = value;
          pos += op === Op.BINGET ? 2 : 5;
          continue;
        }

        case Op.EMPTY_DICT:
          if (machine.wantsMaps) break;
          value = fresh = {};
          size = 1;
          if (pos + 1 === end || bytes[pos + 1] !== Op.MARK) break;
          // Not memoized, so nothing can refer to it before its items are set.
          stack[top++] = value;
          marks.push(fence, Slot.None);
          fence = top;
          weight += VALUE_WEIGHT;
          pos += 2;
          continue;
        case Op.EMPTY_LIST:
          value = fresh = arrayOf();
          size = 1;
          break;

        case Op.MARK: {
          const last = memoLength - 1;
          const isNew = last >= 0 && memo[last] === fresh && top > fence && stack[top - 1] === fresh;
          const slot = isNew ? last : Slot.Unknown;
          if (slot > fullMemo.highestShared && pos + 1 < end && startsRun(bytes[pos + 1]) && isEmptyList(fresh)) {
            const run = measureRun(view, pos, end);
            if (run.isSplit && !machine.keepsSpelling) {
              machine.splitRun = new SplitRun(slot);
              stop = pos;
              continue;
            }
            if (run.count > 0 && !(machine.keepsSpelling && run.hasFloats)) {
              machine.budget.chargeMemory(run.count * (run.hasConstants && run.hasFloats ? 24 : 8));
              stack[top - 1] = memo[slot] = readRun(view, pos, run);
              pos = run.end;
              continue;
            }
          }
          marks.push(fence, slot);
          fence = top;
          pos += 1;
          continue;
        }

        case Op.APPEND:
        case Op.APPENDS: {
          let first = top - 1;
          let slot: number = Slot.Unknown;
          if (op === Op.APPENDS) {
            if (marks.length === 0) throw noMark();
            first = fence;
            slot = (marks.pop() as number) | 0;
            fence = (marks.pop() as number) | 0;
          } else if (first > fence && stack[first - 1] === fresh) slot = recentSlot(memo, memoLength, fresh, 2);
          if (first <= fence) throw underflow();
          const list = stack[first - 1];
          // Until something else refers to a new list, one of the exact size can take its place.
          if (slot > fullMemo.highestShared && memo[slot] === list && isEmptyList(list)) {
            stack[first - 1] = memo[slot] = makeItems(stack, first, top);
          } else {
            machine.containers.append(list, stack, first, top);
            weight += VALUE_WEIGHT * 2;
          }
          weight += (top - first) * ITEM_WEIGHT;
          top = first;
          pos += 1;
          continue;
        }

        case Op.SETITEM:
        case Op.SETITEMS: {
          let first = top - 2;
          let slot: number = Slot.Unknown;
          if (op === Op.SETITEMS) {
            if (marks.length === 0) throw noMark();
            first = fence;
            slot = (marks.pop() as number) | 0;
            fence = (marks.pop() as number) | 0;
          }
          if (first <= fence) throw underflow();
          weight += (top - first) * ITEM_WEIGHT;
          // Nothing else can refer to a state that is not memoized, so it need not be made.
          const isLoneState = slot === Slot.None && pos + 1 < end && bytes[pos + 1] === Op.BUILD && first - 1 > fence;
          if (
            isLoneState &&
            machine.isOrdinaryDict(stack[first - 1], true) &&
            machine.objects.buildBare(stack[first - 2], stack, first, top)
          ) {
            weight += (top - first) * ITEM_WEIGHT;
            top = first - 1;
            pos += 2;
            continue;
          }
          const dict = stack[first - 1];
          let isCrowded = false;
          keyCount += (top - first) >> 1;
          if (keyCount >= KEY_SAMPLE && typeof dict === 'object' && dict !== null) {
            isCrowded = machine.containers.isCrowded(dict, keyCount);
            weight += keyCount * ITEM_WEIGHT;
            keyCount = 0;
          }
          const isFresh = dict === fresh;
          const isNew = (slot !== Slot.Unknown || isFresh) && !Array.isArray(dict);
          const rest =
            !isCrowded && machine.isOrdinaryDict(dict, isNew) ? setFields(dict as Fields, stack, first, top) : first;
          if (rest - first > 2 * MOST_ASSIGNED && isNew) {
            machine.containers.wideShapes.note(dict as Fields, (rest - first) / 2, stack[rest - 2]);
          }
          if (rest < top) {
            fullMemo.length = memoLength;
            setItems(machine, first, rest, top, slot, isCrowded);
          }
          top = first;
          pos += 1;
          continue;
        }

        case Op.TUPLE1:
        case Op.TUPLE2:
        case Op.TUPLE3:
        case Op.TUPLE: {
          const isMarked = op === Op.TUPLE;
          const first = isMarked ? fence : top - (op - Op.TUPLE1 + 1);
          if (isMarked) {
            if (marks.length === 0) throw noMark();
            marks.pop();
            fence = (marks.pop() as number) | 0;
          } else if (first < fence) throw underflow();
          const items = makeItems(stack, first, top);
          weight += (top - first) * ITEM_WEIGHT;
          top = first;
          value = lastTuple = machine.activeSharing?.keepsOpen(items) ? items : Object.freeze(items);
          size = 1;
          break;
        }

        case Op.REDUCE:
        case Op.NEWOBJ: {
          if (top - 2 < fence) throw underflow();
          const given = stack[--top];
          const args = given === lastTuple ? (given as unknown[]) : machine.asArguments(given);
          const type = stack[--top];
          machine.offsetAfterCall = machine.base + pos + 1;
          value = op === Op.REDUCE ? machine.objects.call(type, args) : machine.objects.instantiate(type, args);
          weight += VALUE_WEIGHT;
          size = 1;
          break;
        }
        case Op.BUILD: {
          if (top - 2 < fence) throw underflow();
          const target = stack[top - 2];
          if (inline && target instanceof PyObject && inline.follows(target)) break;
          machine.objects.build(target, stack[top - 1]);
          top -= 1;
          pos += 1;
          continue;
        }
      }

      if (size === 0) {
        machine.pos = pos;
        machine.top = top;
        machine.fence = fence;
        fullMemo.length = memoLength;
        outcome = step(machine);
        pos = machine.pos;
        top = machine.top | 0;
        fence = machine.fence | 0;
        memoLength = fullMemo.length | 0;
        if (outcome !== Step.Done) break;
        memoize = fullMemo.isRegular ? Op.MEMOIZE : -1;
        weight += VALUE_WEIGHT / 2;
        continue;
      }

      // A new value is nearly always memoized next, under the next number.
      stack[top++] = value;
      weight += VALUE_WEIGHT;
      pos += size;
      if (pos >= end || value === undefined) continue;
      const next = bytes[pos];
      if (next === memoize) pos += 1;
      else if (next === Op.BINPUT && pos + 2 <= end && bytes[pos + 1] === memoLength) pos += 2;
      else if (next === Op.LONG_BINPUT && pos + 5 <= end && view.getInt32(pos + 1, true) === memoLength) pos += 5;
      else continue;
      memo[memoLength++] = value;
    }
  } catch (thrown) {
    machine.pos = pos;
    throw thrown;
  }

  machine.pos = pos;
  machine.top = top;
  machine.fence = fence;
  fullMemo.length = memoLength;
  machine.budget.chargeMemory(weight);
  return outcome;
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}
