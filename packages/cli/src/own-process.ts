let owned = false;

/** The engine's flags hold for a whole process, so a program that merely calls `main` keeps its own. */
export function takeOverProcess(): void {
  owned = true;
}

export function ownsProcess(): boolean {
  return owned;
}
