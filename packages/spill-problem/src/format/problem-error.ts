/** The keys and indices that lead to a value in a definition. */
export type Path = readonly (string | number)[];

/** Input that does not describe a problem. The message gives the place and the cause. */
export class ProblemError extends Error {
  override readonly name: string = 'ProblemError';

  constructor(
    message: string,
    readonly path: Path = [],
  ) {
    super(message);
  }
}

/** Throws "variables[2].weight: cause". */
export function refuse(path: Path, cause: string): never {
  const place = path
    .map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step))
    .join('');
  throw new ProblemError(place ? `${place}: ${cause}` : cause, path);
}
