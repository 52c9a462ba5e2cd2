import { isObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { Kind, type Task } from './task.js';

const LONGEST_PATH = 40;

/** Where the value lies that is being written, such as `$.users[3].onSave`. */
export function pathOf(tasks: readonly Task[]): string {
  const steps = tasks.map(stepOf).filter((step) => step !== '');
  if (steps.length > LONGEST_PATH) steps.splice(LONGEST_PATH / 2, steps.length - LONGEST_PATH, '…');
  return `$${steps.join('')}`;
}

function stepOf({ kind, owner, items, index }: Task): string {
  const at = index - 1;
  if (at < 0 || kind === Kind.Wrapped || kind === Kind.Steps) return '';
  if (kind === Kind.Object) return partOf(owner, at);
  if (kind === Kind.Fields) {
    const key = items[at] as string;
    return /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  }
  if (kind !== Kind.Entries) return `[${at}]`;
  const key = items[at - 1];
  if (at % 2 === 0) return `.keys()[${at / 2}]`;
  if (isObject(key)) return `.values()[${(at - 1) / 2}]`;
  return `.get(${typeof key === 'string' ? JSON.stringify(key) : String(key)})`;
}

/** An instance's state and items read as its own. */
function partOf(owner: object | undefined, phase: number): string {
  const making = ['.type', '.args', '.kwargs', ''];
  const filling = owner instanceof PyObject ? ['.items', '.entries', '.stateSetter', '.state'] : [];
  return [...making, ...filling][phase] ?? '';
}
