// How far Python gets in bytes that it is not meant to read as opcodes: text, a tar archive, or joblib's arrays. Each
// check throws where every unpickler is sure to fail, since what comes after that place is never imported.
import { linesOf } from '../opcodes/arguments.js';
import type { Cursor } from '../opcodes/cursor.js';
import { malformed } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { decodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { dangerOf } from './dangerous.js';
import type { Judge } from './judge.js';
import { JOBLIB_FIELDS } from './known/numpy.js';
import { LONGEST_READ } from './literals.js';
import { CallResult, Name, type Value } from './symbols.js';

/** The packages at the start of a dotted name, as far as each could be the name of a file that Python imports. */
const IMPORTABLE_START = /^[\p{L}\p{M}\p{N}_-]+(\.[\p{L}\p{M}\p{N}_-]+)*(?=\.|$)/u;

/** How a line starts if it is surely not the literal that its opcode asks for. */
const NO_LITERAL: Partial<Record<Op, RegExp>> = {
  [Op.INT]: /^\s*[a-z]/i,
  [Op.LONG]: /^\s*[a-z]/i,
  [Op.FLOAT]: /^\s*(?!inf|nan)[a-z]/i,
  [Op.STRING]: /^[^'"]/,
};

/** Names that every array of objects, or every random generator in one, takes from a module that it has memoized. */
const USUAL_MODULES = new Map([
  ['dtype', 'numpy'],
  ['__bit_generator_ctor', 'numpy.random._pickle'],
]);

export function checkPythonReadsLiteral({ op, bytes, start, end }: Cursor): void {
  if (NO_LITERAL[op]?.test(decodeLatin1(bytes, start, Math.min(end, start + 8))))
    throw malformed('a literal is broken');
}

/** Python decodes both lines of GLOBAL or INST before it imports anything. */
export function checkPythonReadsLines(cursor: Cursor): void {
  if (linesOf(cursor).some((line) => tryDecodeUtf8(line) === undefined)) throw malformed('a name is not valid UTF-8');
}

/** Python imports the packages that lead to a module before it finds that there is no such module. */
export function checkPythonFindsModule(judge: Judge, module: string): void {
  const importable = IMPORTABLE_START.exec(module)?.[0];
  if (importable === module) return;
  if (importable) judge.names.resolve(importable, '');
  throw malformed('no module can have this name');
}

export function checkPythonCanCall({ dtype, rule }: CallResult): void {
  if (dtype || rule?.family === 'joblib') throw malformed('what is called is not a function or class');
}

/** The unpickler that joblib builds on imports a module even if the input ends within GLOBAL or INST. */
export function noteUnfinishedImport(judge: Judge): void {
  const { bytes, offset } = judge.cursor;
  if (bytes[offset] !== Op.GLOBAL && bytes[offset] !== Op.INST) return;
  const text = tryDecodeUtf8(bytes.subarray(offset + 1, offset + LONGEST_READ)) ?? '';
  // That unpickler drops the last character of a line, whether or not it is a line break.
  const line = text.includes('\n') ? text.slice(0, text.indexOf('\n')) : text.slice(0, -1);
  const importable = IMPORTABLE_START.exec(line)?.[0];
  if (importable) judge.names.resolve(importable, '');
}

/**
 * STACK_GLOBAL within an array of objects, as `pickle.load` reads it. joblib pickles such an array with a memo of its
 * own, so each GET finds some value of the outer pickle. Gives `undefined` where the two values are judged as they are.
 */
export function nameFromWrongMemo(judge: Judge, module: Value, name: Value): Name | undefined {
  const [moduleText = '', nameText = ''] = [module, name].map((part) => judge.literals.text(part));
  const isClassName = /^[A-Z]/.test(moduleText) && judge.names.hasImported(moduleText);
  if (isClassName || JOBLIB_FIELDS.includes(moduleText) || [module, name].some(isSurelyNoText)) {
    throw malformed('no module has this name');
  }
  // The module is now some string of the outer pickle. If Python does find one of that name, it goes on.
  const usual = USUAL_MODULES.get(nameText);
  const runsCode = dangerOf(moduleText, nameText) || moduleText.includes('.__main__');
  return usual && !runsCode ? judge.names.resolve(usual, nameText) : undefined;
}

function isSurelyNoText(value: Value): boolean {
  if (value instanceof Name) return value.rule !== undefined || value.finding.called;
  return value instanceof CallResult && (value.isInstance || value.dtype !== undefined);
}
