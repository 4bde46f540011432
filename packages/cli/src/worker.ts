/** The script of the command's threads. */
import { serveTasks } from '@spillway/pipeline/workers';
import { Console } from 'node:console';
import { workerData } from 'node:worker_threads';
import { allocateFunction, type Settings } from './allocate/allocate-function.js';
import { tuneEngineForServer } from './allocate/engine.js';
import type { FunctionSource } from './allocate/formats.js';
import { serveRun } from './allocate/large-input.js';
import { takeOverProcess } from './own-process.js';
import { serveRequest } from './server/serve-request.js';

export type Assignment =
  | { readonly role: 'functions'; readonly settings: Settings }
  | { readonly role: 'run' | 'requests'; readonly ownsProcess: boolean };

// Standard output may carry the server's replies, and a target's module may print.
globalThis.console = new Console(process.stderr);

const assignment = workerData as Assignment;
if (assignment.role !== 'functions' && assignment.ownsProcess) takeOverProcess();
// Only now that this thread is loaded, since V8 refuses saved bytecode once its flags have changed.
if (assignment.role === 'requests') void tuneEngineForServer();

if (assignment.role === 'functions')
  serveTasks((source: FunctionSource) => allocateFunction(source, assignment.settings));
else if (assignment.role === 'run') serveTasks(serveRun);
else serveTasks(serveRequest);
