export { allocateInWorkers, type WorkerOptions } from './allocate-in-workers.js';
export { WorkerFailure, WorkerPool, type PoolOptions } from './pool.js';
export { serveTasks } from './serve-tasks.js';
