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

/** Loads and compiles HiGHS, once. After that the `ilp` solver is synchronous. */
export function loadHighs(): Promise<void> {
  return (loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}

async function load(): Promise<void> {
  // The package's types describe a CommonJS module, but its default export is the loader itself.
  const create = (await import('highs')).default as unknown as () => Promise<Highs>;
  loaded = await create();
}

export function loadedHighs(): Highs {
  if (!loaded) throw new HighsNotLoadedError();
  return loaded;
}
