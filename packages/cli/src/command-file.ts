import { fileURLToPath } from 'node:url';

/** The command's script, which lies beside this module both in the package and in the bundle. */
export const COMMAND_FILE = fileURLToPath(new URL('./spillway.js', import.meta.url));

/** Likewise the script of its threads. */
export const WORKER_SCRIPT: URL = new URL('./worker.js', import.meta.url);
