import { fail, type Source } from './source.js';

/** A YAML document, from its `---` line up to its `...` line. */
export interface Document {
  readonly start: number;
  readonly end: number;
}

const HOW_TO_MAKE_MIR = 'llc-22 -O2 -no-x86-call-frame-opt FILE.ll -stop-after=machine-scheduler -o FILE.mir';

function refuseOtherFormat(source: Source, offset: number): never {
  const head = source.text.slice(0, 1 << 16);
  if (
    head.startsWith('BC') ||
    /^(; ModuleID|source_filename|target (triple|datalayout)|define |declare )/m.test(head)
  ) {
    fail(source, offset, `this is LLVM IR, not MIR; make MIR with: ${HOW_TO_MAKE_MIR}`);
  }
  if (/^[ \t]*#[ \t]*(include|define)|\)[ \t\n]{0,80}\{/m.test(head)) {
    fail(
      source,
      offset,
      `this is C, not MIR; use "spillway cc", or clang-22 -S -emit-llvm and then: ${HOW_TO_MAKE_MIR}`,
    );
  }
  const cause = offset === source.text.length ? 'the file is empty' : 'this is not MIR, which starts with "---"';
  return fail(source, offset, `${cause}; make MIR with: ${HOW_TO_MAKE_MIR}`);
}

/** The first thing at or after `offset` that is neither blank nor a comment. */
function skipComments(text: string, offset: number): number {
  const content = /\S/g;
  for (content.lastIndex = offset; content.test(text);) {
    const at = content.lastIndex - 1;
    if (text[at] !== '#') return at;
    content.lastIndex = text.indexOf('\n', at) + 1 || text.length;
  }
  return text.length;
}

export function splitDocuments(source: Source): Document[] {
  const { text } = source;
  const documents: Document[] = [];
  const marker = /\n(?:---|\.\.\.)(?!\S)/g;
  let start = skipComments(text, 0);
  if (!text.startsWith('---', start)) refuseOtherFormat(source, start);
  while (start < text.length) {
    if (!text.startsWith('---', start)) fail(source, start, 'expected "---" before the next function');
    marker.lastIndex = start;
    if (!marker.test(text)) fail(source, text.length, 'the file is cut short: its last document has no closing "..."');
    const end = marker.lastIndex - 3;
    documents.push({ start, end });
    start = text[end] === '-' ? end : skipComments(text, marker.lastIndex);
  }
  return documents;
}
