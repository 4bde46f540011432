/** Input that Spillway refuses. The message gives the place and the cause. Any other error is a fault in Spillway. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}
