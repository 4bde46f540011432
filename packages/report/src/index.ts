export { renderReport, type ReportOptions } from './render.js';
export { summarizeFunction, type FunctionSummary, type SummaryOptions } from './summarize.js';
