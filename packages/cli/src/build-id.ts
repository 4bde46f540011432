import manifest from '@spillway/cli/package.json' with { type: 'json' };
import { statSync } from 'node:fs';
import { COMMAND_FILE } from './command-file.js';

/** A hash of the bundle, which bundling fills in. */
declare const BUNDLE_HASH: string | undefined;

let id: string | undefined;

function installationId(): string {
  const { ino, ctimeMs } = statSync(COMMAND_FILE);
  return [manifest.version, ino.toString(36), Math.floor(ctimeMs).toString(36)].join('-');
}

/** Changes with every change of the bundle. Installed as separate packages, it changes with every installation. */
export function buildId(): string {
  return (id ??= typeof BUNDLE_HASH === 'string' ? BUNDLE_HASH : installationId());
}
