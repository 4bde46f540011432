import type { Architecture } from './architecture.js';
import type { Environment } from './frame.js';

function numbered(prefix: string, first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => `${prefix}${first + index}`);
}

interface Reservation {
  readonly registers: readonly string[];
  applies(environment: Environment): boolean;
}

function ifDefinedWith(mark: RegExp, ...registers: string[]): Reservation {
  return { registers, applies: ({ definition }) => mark.test(definition) };
}

function unlessDefinedWith(mark: RegExp, ...registers: string[]): Reservation {
  return { registers, applies: ({ definition }) => !mark.test(definition) };
}

const RESERVATIONS: Record<Architecture, readonly Reservation[]> = {
  x86: [
    unlessDefinedWith(/\+avx512f\b/, ...numbered('xmm', 16, 31)),
    unlessDefinedWith(/\+egpr\b/, ...numbered('r', 16, 31)),
    ifDefinedWith(/\bgraalcc /, 'r14', 'r15'),
  ],
  riscv: [
    { registers: numbered('x', 16, 31), applies: ({ convention }) => convention === 'lp64e' },
    ifDefinedWith(/\bgraalcc /, 'x23', 'x27'),
  ],
  aarch64: [
    { registers: ['x18'], applies: ({ triple = '' }) => /android|fuchsia|ohos/.test(triple) },
    ifDefinedWith(/\bspeculative_load_hardening\b/, 'x16'),
    ifDefinedWith(/\bgraalcc /, 'x27', 'x28'),
  ],
};

/** The registers that llc keeps from a function for its features, convention or platform. A target need not have them. */
export function reservedNames(architecture: Architecture | undefined, environment: Environment): string[] {
  const reservations = architecture ? RESERVATIONS[architecture] : [];
  return [
    ...Array.from(environment.definition.matchAll(/[",]\+reserve-(\w+)/g), ([, name]) => name),
    ...reservations.flatMap((reservation) => (reservation.applies(environment) ? reservation.registers : [])),
  ];
}
