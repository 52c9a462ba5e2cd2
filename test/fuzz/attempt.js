/**
 * A function that runs an action and gives `{ value }`, or `undefined` after a `PickleError`. Any other exception is a
 * finding. The built package and the source each have their own class of that name.
 */
export function attemptWith(PickleError) {
  return async (action) => {
    try {
      return { value: await action() };
    } catch (error) {
      // The reader reports what the engine throws as a limit, which would hide a fault of its own.
      if (!(error instanceof PickleError) || (error.limit === 'engine' && error.cause instanceof TypeError))
        throw error;
    }
  };
}
