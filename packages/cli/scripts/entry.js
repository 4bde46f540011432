export { main, runAsProcess } from '../src/main.js';

export const runAsWorker = () => import('../src/worker.js');
