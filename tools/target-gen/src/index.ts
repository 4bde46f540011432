export { generateFiles, type GenerateFilesOptions } from './files.js';
export { generateTable, type GenerateOptions } from './generate.js';
