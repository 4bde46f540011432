import { valuesOf, type Job } from '../plan.js';

/** Options of clang's compiler proper that its IR does not record, and llc's words for them. */
const SWITCHES = new Map([
  ['-ffunction-sections', '-function-sections'],
  ['-fdata-sections', '-data-sections'],
  ['-fno-unique-section-names', '-unique-section-names=false'],
  ['-fseparate-named-sections', '-separate-named-sections'],
  ['-fsplit-machine-functions', '-split-machine-functions'],
  ['-fno-zero-initialized-in-bss', '-nozero-initialized-in-bss'],
  ['-fno-use-init-array', '-use-ctors'],
  ['-faddrsig', '-addrsig'],
  ['-femulated-tls', '-emulated-tls'],
  ['-enable-tlsdesc', '-enable-tlsdesc'],
  ['-fstack-size-section', '-stack-size-section'],
  ['-fforce-dwarf-frame', '-force-dwarf-frame-section'],
  ['-fno-xray-function-index', '-xray-function-index=false'],
  ['-gstrict-dwarf', '-strict-dwarf'],
  ['-gdwarf64', '-dwarf64'],
  ['--gsframe', '-gsframe'],
  ['-fno-dwarf-directory-asm', '-dwarf-directory=false'],
  ['-no-integrated-as', '-no-integrated-as'],
  ['-fno-verbose-asm', '-asm-verbose=false'],
  ['-fno-preserve-as-comments', '-preserve-as-comments=false'],
  ['-massembler-fatal-warnings', '-fatal-warnings'],
  ['-massembler-no-warn', '-no-warn'],
  ['-mrelax-all', '-mc-relax-all'],
  ['-msave-temp-labels', '-save-temp-labels'],
  ['--crel', '-crel'],
  ['-mmapsyms=implicit', '-implicit-mapsyms'],
  ['-msse2avx', '-x86-sse2avx'],
  ['-mrelax-relocations=no', '-x86-relax-relocations=false'],
  ['-ffp-contract=fast', '-fp-contract=fast'],
  ['-ffp-contract=off', '-fp-contract=off'],
  ['-debugger-tuning=lldb', '-debugger-tune=lldb'],
  ['-debugger-tuning=sce', '-debugger-tune=sce'],
  ['-debugger-tuning=dbx', '-debugger-tune=dbx'],
]);

/** The same, for options whose value is the next word. */
const SEPARATE = new Map([
  ['-mrelocation-model', '-relocation-model'],
  ['-mthread-model', '-thread-model'],
  ['-target-cpu', '-mcpu'],
  ['-target-abi', '-target-abi'],
  ['-split-dwarf-file', '-split-dwarf-file'],
  // Inline assembly may include files.
  ['-I', '-I'],
  ['-iquote', '-I'],
  ['-isystem', '-I'],
]);

/** The same, for options whose value follows `=`. */
const JOINED = new Map([
  ['-mcmodel', '-code-model'],
  ['-mlarge-data-threshold', '-large-data-threshold'],
  ['-mtls-size', '-tls-size'],
  ['-falign-loops', '-align-loops'],
  ['-fbinutils-version', '-binutils-version'],
  ['-femit-dwarf-unwind', '-emit-dwarf-unwind'],
]);

/** Options of clang's back end that cannot be carried over: as they stand in a job, and as users write them. */
const LOST: readonly (readonly [word: RegExp, option: string])[] = [
  [/^-stack-usage-file$/, '-fstack-usage'],
  [/^--?compress-debug-sections(=z|$)/, '-gz'],
  [/^-fbasic-block-sections=(?!none)/, '-fbasic-block-sections'],
  [/^-fbasic-block-address-map$/, '-fbasic-block-address-map'],
  [/^-fpartition-static-data-sections$/, '-fpartition-static-data-sections'],
  [/^-fexperimental-call-graph-section$/, '-fexperimental-call-graph-section'],
  [/^-fembed-bitcode=(?!off)/, '-fembed-bitcode'],
  [/^-fthinlto-index=/, '-fthinlto-index'],
  [/^-fveclib=(?!none)/, '-fveclib'],
  [/^-exception-model=sjlj$/, '-fsjlj-exceptions'],
  [/^-opt-record-file$/, '-fsave-optimization-record'],
  // The output of `allocate` provides for the outliner only where it runs by default.
  [/^--?enable-machine-outliner(?!=never)/, '-moutline'],
  [/^--?tailcallopt/, '-tailcallopt'],
];

export function lostOption(job: Job): string | undefined {
  return LOST.find(([pattern]) => job.some((word) => pattern.test(word)))?.[1];
}

/** Below -O1 llc has no pass to cut at. Functions that clang compiled at -O0 stay unoptimised by their attributes. */
function optimisationLevel(job: Job): string {
  const level = job.findLast((word) => /^-O(\d|s|z|g|fast)?$/.test(word)) ?? '-O0';
  if (level === '-O3' || level === '-Ofast') return '-O3';
  return ['-O2', '-Os', '-Oz'].includes(level) ? '-O2' : '-O1';
}

/** llc lets its own features override those of a function, so it gets only those on which all functions agree. */
function sharedFeatures(job: Job, ir: string): string[] {
  const lists = Array.from(ir.matchAll(/"target-features"="([^"]*)"/g), ([, list]) => new Set(list.split(',')));
  return valuesOf(job, '-target-feature').filter((feature) => lists.every((list) => list.has(feature)));
}

function joinedOption(word: string): string[] {
  const [option] = word.split('=', 1);
  return JOINED.has(option) && word !== `${option}=default` ? [JOINED.get(option) + word.slice(option.length)] : [];
}

/** What both runs of llc need in order to generate code for this IR as this job of clang would. */
export function llcOptions(job: Job, ir: string): string[] {
  return [
    optimisationLevel(job),
    ...job.flatMap((word) => SWITCHES.get(word) ?? joinedOption(word)),
    ...[...SEPARATE].flatMap(([option, name]) => valuesOf(job, option).map((value) => `${name}=${value}`)),
    ...sharedFeatures(job, ir).map((feature) => `-mattr=${feature}`),
    ...valuesOf(job, '-mllvm'),
  ];
}

/** RISC-V allocates its vector registers first, so its scalar registers are rewritten by the second such pass. */
export function rewriterPass(job: Job): string {
  return valuesOf(job, '-triple')[0].startsWith('riscv') ? 'virtregrewriter,1' : 'virtregrewriter';
}
