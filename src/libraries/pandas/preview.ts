// What `console.log` shows: the first few values, in place of the buffers that hold them.

import { labelText } from '../../inspect/labels.js';
import { PickleError } from '../../wire/errors.js';

export const PREVIEW_LENGTH = 10;

export function preview(values: { readonly length: number; get(position: number): unknown }): string {
  try {
    const shown = Array.from({ length: Math.min(values.length, PREVIEW_LENGTH) }, (_, i) => showValue(values.get(i)));
    return `[${shown.join(', ')}${values.length > PREVIEW_LENGTH ? ', …' : ''}]`;
  } catch (error) {
    if (error instanceof PickleError) return '(not decoded)';
    throw error;
  }
}

/** Control characters are escaped, since the text goes to a terminal. */
export function showValue(value: unknown): string {
  const text = value === null || typeof value === 'boolean' ? String(value) : labelText(value);
  const short = escapeControls(text.length > 40 ? `${text.slice(0, 40)}…` : text);
  return typeof value === 'string' ? `'${short}'` : short;
}

export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
