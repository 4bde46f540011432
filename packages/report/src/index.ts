export type { SummaryOptions } from './examine.js';
export { remarkOnSpills, type SpillRemark } from './remarks.js';
export { renderReport, type ReportOptions } from './render.js';
export type { FunctionSource, SourceLine, SourceVariable } from './source.js';
export { summarizeFunction, type FunctionSummary } from './summarize.js';
