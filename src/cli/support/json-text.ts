// JSON that is also safe to print, for `genops` and `scan --json`.

/** `JSON.stringify` leaves some controls, and all that is invisible or turns the direction of text, as they are. */
export function escapeJson(json: string): string {
  return json.replace(/[\x7f-\x9f\p{Cf}\u2028\u2029]/gu, (character) =>
    character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

export function jsonString(text: string): string {
  return escapeJson(JSON.stringify(text));
}
