import { DEBIAN_PACKAGES, missingTools } from '@spillway/bench/toolchain';

/** As `describe`, for tests that need LLVM. Without it they are skipped with a message, or fail when CI is set. */
export function describeWithToolchain(title, body) {
  const missing = missingTools();
  if (missing.length === 0) return describe(title, body);
  const message = `${title}: needs ${missing.join(', ')} (apt-get install ${DEBIAN_PACKAGES})`;
  if (process.env.CI) {
    return test(title, () => {
      throw new Error(message);
    });
  }
  process.stderr.write(`Skipped ${message}\n`);
  return describe.skip(title, body);
}
