/** llc knows nothing of -Werror or -w, so its warnings are put through the job's warning options here. */
import type { Job } from '../plan.js';

type Severity = 'ignored' | 'warning' | 'error';

/** The back end's warnings by their text, with the names that control them in clang. The first match applies. */
const GROUPS: readonly (readonly [text: RegExp, groups: readonly string[]])[] = [
  [/stack frame size/, ['frame-larger-than', 'frame-larger-than=', 'backend-plugin']],
  [/"dontcall-warn"/, ['attribute-warning']],
  [/^<inline asm>|inline asm/, ['inline-asm']],
  [/./, ['backend-plugin']],
];

function severityOf(groups: readonly string[], job: Job): Severity {
  const latest = (on: string[], off: string[]): boolean | undefined => {
    const word = job.findLast((own) => on.includes(own) || off.includes(own));
    return word === undefined ? undefined : on.includes(word);
  };
  const spell = (prefix: string): string[] => groups.map((group) => prefix + group);
  const isEnabled = latest([...spell('-W'), ...spell('-Werror=')], [...spell('-Wno-'), '-Wno-everything']) ?? true;
  if (!isEnabled || job.includes('-w')) return 'ignored';
  const isError = latest(spell('-Werror='), spell('-Wno-error=')) ?? latest(['-Werror'], ['-Wno-error']);
  return isError ? 'error' : 'warning';
}

/** What llc printed, as the job's options would have it, and whether a warning has become an error. */
export function applyWarningOptions(printed: string, job: Job): { text: string; hasError: boolean } {
  let hasError = false;
  const diagnostics = printed.split(/^(?=(?:\S+: )?(?:warning|error): )/m).map((diagnostic) => {
    if (!/^(\S+: )?warning: /.test(diagnostic)) return diagnostic;
    const severity = severityOf(GROUPS.find(([text]) => text.test(diagnostic))?.[1] ?? [], job);
    hasError ||= severity === 'error';
    return severity === 'ignored' ? '' : diagnostic.replace('warning: ', `${severity}: `);
  });
  return { text: diagnostics.join(''), hasError };
}
