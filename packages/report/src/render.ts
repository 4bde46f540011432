import type { PageIndex } from './detail.js';
import { MARKUP, SCRIPT, STYLE } from './generated/page.js';
import type { FunctionSummary } from './summarize.js';

export interface ReportOptions {
  readonly title?: string;
  readonly subtitle?: string;
}

/** Users' text enters the page only here. Without a `<`, nothing in it can end the element or open a comment. */
function dataElement(id: string, json: string): string {
  return `<script type="application/json" id="${id}">${json.replaceAll('<', '\\u003c')}</script>\n`;
}

/** One HTML page that loads nothing else. Each function's detail is parsed only when it is shown. */
export function renderReport(summaries: readonly FunctionSummary[], options: ReportOptions = {}): string {
  const { title = 'Register allocation', subtitle = '' } = options;
  const ranked = summaries.toSorted((a, b) => b.cost - a.cost);
  const index: PageIndex = { title, subtitle, functions: ranked.map((summary) => ({ ...summary, detail: undefined })) };
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spillway</title>
<style>${STYLE}</style>
</head>
<body>
${MARKUP}
${dataElement('index', JSON.stringify(index))}${ranked.map(({ detail }, rank) => dataElement(`detail-${rank}`, detail)).join('')}
<script>${SCRIPT}</script>
</body>
</html>
`;
}
