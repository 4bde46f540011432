import type { Highs } from 'highs';

let loading: Promise<void> | undefined;
let loaded: Highs | undefined;

/** The integer program was needed before HiGHS had been loaded. */
export class HighsNotLoadedError extends Error {
  override readonly name: string = 'HighsNotLoadedError';

  constructor() {
    super(
      'this problem needs the integer program, and HiGHS is not loaded: first await loadSolvers() from ' +
        '@spillway/pipeline, or loadHighs() from @spillway/spill-ilp',
    );
  }
}

/**
 * Loads and compiles HiGHS, once. After that the `ilp` solver is synchronous. A bundle for a browser leaves the `highs`
 * package out, since it names Node's modules: there, `create` must give what that package's default export gives.
 */
export function loadHighs(create: () => Promise<unknown> = createFromPackage): Promise<void> {
  return (loading ??= load(create).catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}

async function createFromPackage(): Promise<unknown> {
  // The package's types describe a CommonJS module, but its default export is the loader itself.
  const create: unknown = (await import('highs')).default;
  if (typeof create !== 'function') throw new Error('this bundle has no HiGHS: pass its loader to loadHighs()');
  return create();
}

async function load(create: () => Promise<unknown>): Promise<void> {
  loaded = (await create()) as Highs;
}

export function loadedHighs(): Highs {
  if (!loaded) throw new HighsNotLoadedError();
  return loaded;
}
