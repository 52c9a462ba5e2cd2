import { PicklingError } from '../wire/errors.js';

export const SELECT_ADVICE = '--select picks one from inside it';

/** The error for a value that a format has no form for. It gives the value's path, such as `$.users[3]`. */
export function refusal(problem: string, path: string, advice?: string): PicklingError {
  const placed = path === '$' ? problem : `${problem}, at ${path}`;
  return Object.assign(new PicklingError('unsupported', placed, { advice }), { path });
}
