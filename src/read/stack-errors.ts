import { malformed, type UnpicklingError } from '../wire/errors.js';

export function underflow(): UnpicklingError {
  return malformed('the stack has too few values');
}

export function noMark(): UnpicklingError {
  return malformed('there is no MARK to close');
}
