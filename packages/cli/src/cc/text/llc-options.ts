import { valuesOf, type Job } from './plan.js';

/** Options of clang's compiler proper that its IR does not record, and llc's words for them. */
const SWITCHES = new Map([
  ['-ffunction-sections', '-function-sections'],
  ['-fdata-sections', '-data-sections'],
  ['-fno-unique-section-names', '-unique-section-names=false'],
  ['-fno-zero-initialized-in-bss', '-nozero-initialized-in-bss'],
  ['-fno-use-init-array', '-use-ctors'],
  ['-faddrsig', '-addrsig'],
  ['-femulated-tls', '-emulated-tls'],
  ['-enable-tlsdesc', '-enable-tlsdesc'],
  ['-fstack-size-section', '-stack-size-section'],
  ['-fforce-dwarf-frame', '-force-dwarf-frame-section'],
  ['-gstrict-dwarf', '-strict-dwarf'],
  ['-no-integrated-as', '-no-integrated-as'],
  ['-mrelax-relocations=no', '-x86-relax-relocations=false'],
  ['-ffp-contract=fast', '-fp-contract=fast'],
  ['-ffp-contract=off', '-fp-contract=off'],
  ['-debugger-tuning=lldb', '-debugger-tune=lldb'],
]);

const VALUED = new Map([
  ['-mrelocation-model', '-relocation-model'],
  ['-target-cpu', '-mcpu'],
  ['-target-feature', '-mattr'],
  ['-split-dwarf-file', '-split-dwarf-file'],
]);

/** Options of clang's back end that cannot be carried over, by the start of their words in a job, and as users write them. */
const LOST = new Map([
  ['-stack-usage-file', '-fstack-usage'],
  ['--compress-debug-sections=z', '-gz'],
  ['-fsplit-machine-functions', '-fsplit-machine-functions'],
  ['-fbasic-block-sections=', '-fbasic-block-sections'],
  ['-fbasic-block-address-map', '-fbasic-block-address-map'],
]);

export function lostOptions(job: Job): string[] {
  return [...LOST].filter(([start]) => job.some((word) => word.startsWith(start))).map(([, option]) => option);
}

/** Below -O1 llc has no pass to cut at. Functions that clang compiled at -O0 stay unoptimised by their attributes. */
function optimisationLevel(job: Job): string {
  const level = job.findLast((word) => /^-O(\d|s|z|g|fast)?$/.test(word)) ?? '-O0';
  if (level === '-O3' || level === '-Ofast') return '-O3';
  return ['-O2', '-Os', '-Oz'].includes(level) ? '-O2' : '-O1';
}

/** What both runs of llc need in order to generate code as this job of clang would. */
export function llcOptions(job: Job): string[] {
  return [
    optimisationLevel(job),
    ...job.flatMap((word) => SWITCHES.get(word) ?? []),
    ...[...VALUED].flatMap(([option, name]) => valuesOf(job, option).map((value) => `${name}=${value}`)),
    ...valuesOf(job, '-mllvm'),
  ];
}

/** RISC-V allocates its vector registers first, so its scalar registers are rewritten by the second such pass. */
export function rewriterPass(job: Job): string {
  return valuesOf(job, '-triple')[0].startsWith('riscv') ? 'virtregrewriter,1' : 'virtregrewriter';
}
