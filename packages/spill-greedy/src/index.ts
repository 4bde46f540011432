export { greedySpiller } from './greedy.js';
