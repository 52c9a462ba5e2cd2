import { nameKey } from '../registry/registry.js';
import { PicklingError, quote } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { toPython2 } from '../wire/python2-names.js';
import { decodeLatin1, encodeUtf8 } from '../wire/text.js';
import type { Writer } from './writer.js';

/** Writes a reference to a class or function, by its name. Returns its memo index, if it gets one. */
export function writeGlobal(writer: Writer, module: string, name: string): number | undefined {
  const { out, memo } = writer;
  const key = nameKey(module, name);
  const known = writer.globals.get(key);
  if (known !== undefined) {
    memo.get(out, known);
    return known;
  }
  if (module === '' || name === '') throw new PicklingError('name', 'a global has an empty name');
  const code = writer.protocol >= 2 ? writer.scope.extensionCode(module, name) : undefined;
  if (code !== undefined) {
    if (code <= 0xff) out.opWith(Op.EXT1, 1, code);
    else if (code <= 0xffff) out.opWith(Op.EXT2, 2, code);
    else out.opWith(Op.EXT4, 4, code);
    return undefined;
  }
  if (writer.protocol >= 4) {
    writer.writeString(module);
    writer.writeString(name);
    out.op(Op.STACK_GLOBAL);
  } else writeByLines(writer, module, name);
  if (writer.isFast) return undefined;
  const index = memo.put(out);
  writer.globals.set(key, index);
  return index;
}

/** Before protocol 4, a nested name is a chain of `getattr` calls. */
function writeByLines(writer: Writer, module: string, name: string): void {
  const { out, protocol } = writer;
  const [outermost, ...attributes] = name.split('.');
  for (const _ of attributes) {
    writeGlobal(writer, 'builtins', 'getattr');
    if (protocol < 2) out.op(Op.MARK);
  }
  const parts =
    protocol < 3 && writer.options.fixImports !== false ? toPython2(module, outermost) : [module, outermost];
  const unfit = parts.find((part) => (protocol < 3 ? /[^ -~]|^$/ : /[\n\r]|^$/).test(part));
  if (unfit !== undefined)
    throw new PicklingError('name', `the name ${quote(unfit)} needs a higher protocol than ${protocol}`);
  out.line(Op.GLOBAL, decodeLatin1(encodeUtf8(parts.join('\n'))));
  for (const attribute of attributes) {
    writer.writeString(attribute);
    out.op(protocol < 2 ? Op.TUPLE : Op.TUPLE2);
    out.op(Op.REDUCE);
  }
}
