/** Holds a program's build with Spillway to clang's at -O0, since greedy is sometimes the wrong one. */
import { ToolFailure } from '@spillway/bench/toolchain';
import { CLANG, describeBuild, outputOf, spillwayFor, type Build, type BuildOptions } from './compiler.js';

/** Some programs never end. One whose reference takes longer is passed over. */
const REFERENCE_SECONDS = 2;
const CANDIDATE_SECONDS = 20;
/** What docs/mir.md lists. */
const REFUSAL = /spillway: .*(survive MIR text|MIR text cannot carry|would lose|are not supported)/;

/** A word to count the case under, or the message of a failure. */
export type Verdict = string | { readonly message: string };

const tell = (outcome: string | ToolFailure): string =>
  outcome instanceof ToolFailure ? outcome.message : `it prints ${outcome.trim()}`;

/** The tool, how it ended and the first line of its complaint, without the names of files and the numbers. */
export const gistOf = (message: string): string => message.split('\n')[0].replace(/\S*\/\S+|\d+/g, '');

export async function compareBuilds(source: string, build: Build, options: BuildOptions): Promise<Verdict> {
  const expected = await outputOf(CLANG, { ...build, flags: [...build.flags, '-O0'] }, source, REFERENCE_SECONDS);
  if (expected instanceof ToolFailure)
    return `passed over (at -O0, clang's build ${expected.timedOut ? 'does not finish' : 'fails'})`;
  const ours = await outputOf(await spillwayFor(build.preset, options), build, source, CANDIDATE_SECONDS);
  if (ours === expected) return 'passed';
  if (options.mirText && REFUSAL.test(tell(ours))) return 'refused by name';
  const greedy = await outputOf(CLANG, build, source, CANDIDATE_SECONDS);
  const isAlike = ours instanceof ToolFailure ? gistOf(ours.message) === gistOf(tell(greedy)) : ours === greedy;
  if (isAlike) return 'passed over (wrong in the same way with greedy)';
  const reference = `at -O0 ${tell(expected)}, and with greedy ${tell(greedy)}`;
  return { message: `${describeBuild(build)}: ${tell(ours)}\n${reference}` };
}
