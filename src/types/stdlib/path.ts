import type { Registry } from '../../registry/registry.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';

const KINDS = ['PurePosixPath', 'PureWindowsPath', 'PosixPath', 'WindowsPath', 'PurePath', 'Path'] as const;

/** The name of a class of `pathlib`. */
export type PathKind = (typeof KINDS)[number];

const WINDOWS_ANCHOR = /^(\\\\[^\\]+\\[^\\]+|.:)?(\\?)/;
const POSIX_ANCHOR = /^()(\/\/(?!\/)|\/?)/;

/** Joins segments as Python does: one with a root or another drive starts the path anew. */
function join(segments: readonly string[], isWindows: boolean): string {
  const separator = isWindows ? '\\' : '/';
  let [drive, root] = ['', ''];
  let names: string[] = [];
  for (const segment of segments) {
    const text = isWindows ? segment.replaceAll('/', '\\') : segment;
    const [anchor, newDrive = '', newRoot] = (isWindows ? WINDOWS_ANCHOR : POSIX_ANCHOR).exec(text) as RegExpExecArray;
    if (newRoot || (newDrive && newDrive.toLowerCase() !== drive.toLowerCase())) [root, names] = [newRoot, []];
    drive = newDrive || drive;
    if (drive.length > 2) root = separator;
    for (const name of text.slice(anchor.length).split(separator)) if (name !== '' && name !== '.') names.push(name);
  }
  return drive + root + names.join(separator) || '.';
}

/** A path of Python's `pathlib`. It is only text: no file is touched. */
export class PyPath extends Printable {
  readonly path: string;
  readonly kind: PathKind;

  /** Takes a path, or segments to join. */
  constructor(path: string | readonly string[], kind: PathKind = 'PurePosixPath') {
    super();
    const segments = Array.isArray(path) ? path : [path];
    if (!segments.every((segment) => typeof segment === 'string'))
      throw new TypeError('PyPath takes a string or a list of them');
    if (!KINDS.includes(kind)) throw new TypeError(`the kind of a PyPath is one of ${KINDS.join(', ')}`);
    this.path = join(segments, kind.includes('Windows'));
    this.kind = kind;
  }

  override toString(): string {
    return this.path;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return this.kind.includes('Windows') ? [this.path.toLowerCase()] : this.path;
  }
}

export function definePaths(registry: Registry): void {
  const names = KINDS.flatMap((kind) => [`pathlib.${kind}`, `pathlib._local.${kind}`]);
  registry.define<PyPath>(names, {
    type: PyPath,
    call(args, context, { name }) {
      const segments = args.map((segment) => (segment instanceof PyPath ? segment.path : context.textOf(segment)));
      context.chargeBoth(segments.reduce((size, segment) => size + 16 + segment.length * 4, 0));
      return new PyPath(segments, name as PathKind);
    },
    reduce: ({ path, kind }) => PyObject.call(new PyGlobal('pathlib', kind), [path]),
  });
}
