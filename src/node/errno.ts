/** A handler for `catch` that turns these system errors into `undefined`, and throws any other. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (codes.includes((error as NodeJS.ErrnoException).code as string)) return undefined;
    throw error;
  };
}
