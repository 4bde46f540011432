import { loadCommand } from './load-command.js';

await loadCommand(new URL('.', import.meta.url)).runAsWorker();
