import fc from 'fast-check';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile } from '../src/tiny/compile.js';
import { parse } from '../src/tiny/parse.js';
import { pathOf, read, runExample } from './support.js';

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => BigInt(a < b),
  '=': (a, b) => BigInt(a === b),
};

/** What a program prints, by the language's definition. */
function interpret(source) {
  const definitions = parse(source);
  let output = '';
  function call(name, values) {
    if (name === 'print') return ((output += `${values[0]}\n`), values[0]);
    if (name === 'cons') return values;
    if (name === 'head' || name === 'tail') return values[0][name === 'head' ? 0 : 1];
    const { parameters, body } = definitions.find((each) => each.name === name);
    const variables = new Map(parameters.map((parameter, at) => [parameter, values[at]]));
    const sequence = (expressions) => expressions.map(evaluate).at(-1) ?? 0n;
    function evaluate(expression) {
      if (expression === 'nil') return 0n;
      if (!Array.isArray(expression)) return variables.get(expression) ?? expression;
      const [head, first, ...rest] = expression;
      if (head === 'set') return variables.set(first, sequence(rest)).get(first);
      if (head === 'if') return sequence(evaluate(first) ? rest.slice(0, 1) : rest.slice(1));
      while (head === 'while' && evaluate(first)) sequence(rest);
      if (head === 'while') return 0n;
      const operands = expression.slice(1).map(evaluate);
      return OPERATORS[head]
        ? operands.reduce((a, b) => BigInt.asIntN(64, OPERATORS[head](a, b)))
        : call(head, operands);
    }
    return sequence(body);
  }
  call('main', []);
  return output;
}

function randomProgram() {
  const names = [...'abcdefghijklmnopqr'];
  const variable = fc.constantFrom(...names);
  const { expression } = fc.letrec((tie) => {
    const form = (...items) => fc.tuple(...items).map((parts) => `(${parts.join(' ')})`);
    const [word, inner] = [fc.constantFrom, tie('expression')];
    return {
      expression: fc.oneof(
        { maxDepth: 4, depthSize: 'large' },
        fc.oneof(variable, fc.bigInt(-(2n ** 40n), 2n ** 40n)),
        form(word('+', '-', '*', '<', '='), inner, inner),
        form(word('/', '%'), inner, fc.integer({ min: 1, max: 99 })),
        form(word('set'), variable, inner),
        form(word('if'), inner, inner, inner),
        form(word('print'), inner),
      ),
    };
  });
  const bodies = fc.sample(fc.array(expression, { minLength: 8 }), { seed: 1, numRuns: 20 });
  const functions = bodies.map(
    (body, at) => `(def (f${at} turns) ${names.map((name, index) => `(set ${name} (+ turns ${index}))`).join(' ')}
      (while (set turns (- turns 1)) ${body.join(' ')}) (print (+ ${names.join(' ')})))`,
  );
  return `${functions.join('\n')} (def (main) ${bodies.map((_, at) => `(f${at} 3)`).join(' ')} 0)`;
}

const canRun = process.platform === 'linux' && process.arch === 'x64' && !spawnSync('gcc', ['--version']).error;
const isSkipped = !canRun && !process.env.CI;

(isSkipped ? describe.skip : describe)(
  `linked by gcc${isSkipped ? ' (skipped, for want of it on x86-64 Linux)' : ''}`,
  () => {
    let folder;
    beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'spillway-tiny-'))));
    afterAll(() => rmSync(folder, { recursive: true, force: true }));

    function run(assembly, ...files) {
      execFileSync('gcc', [...files, '-x', 'assembler', '-', '-o', join(folder, 'program')], { input: assembly });
      return execFileSync(join(folder, 'program'), { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 });
    }

    test("the tutorial's command prints what the tutorial says", () => {
      expect(run(runExample('tiny', pathOf('programs/numbers.tiny')))).toBe('21\n832040\n');
    });

    test.each(['jit', 'balanced'])('a copying collector runs on the stack maps of %s, and needs them', (preset) => {
      const [source, collector] = [read('programs/lists.tiny'), pathOf('programs/collector.c')];
      const assembly = compile(source, { preset });
      expect(run(assembly, collector)).toBe(interpret(source));
      const outcomeWithout = (isDropped) => {
        const damaged = assembly.replace(/(?<=\.quad 1b, ).*/g, (record) => {
          const [frame, pushed, , ...items] = record.split(', ').map(Number);
          const roots = items.slice(pushed).filter((root) => !isDropped(root));
          return [frame, pushed, roots.length, ...items.slice(0, pushed), ...roots].join(', ');
        });
        try {
          return run(damaged, collector);
        } catch (error) {
          return error.signal;
        }
      };
      expect(outcomeWithout((root) => root < 0)).not.toBe(interpret(source));
      expect(outcomeWithout((root) => root >= 0)).not.toBe(interpret(source));
    });

    test.each(['jit', 'balanced'])('programs that spill print what they should with %s', (preset) => {
      for (const source of [read('programs/crowded.tiny'), randomProgram()]) {
        const assembly = compile(source, { preset });
        expect(assembly).toContain('[rsp + ');
        expect(run(assembly)).toBe(interpret(source));
      }
    });
  },
);

test('a variable that may be unset is named', () => {
  expect(() => compile('(def (f a) (if a (set b 1)) b)')).toThrow(/%b/);
});

test.each([
  ['(def (f a_list) (+ a_list 1))', '+ needs numbers'],
  ['(def (f a) (head a))', 'head needs a list'],
  ['(def (f) nil)', 'f must return a list exactly if'],
  ['(def (f) (set a nil) 0)', 'must be references of one size, or neither'],
  ['(def (f) (cons nil nil) 0)', 'argument 1 of cons must be a number'],
  ['(def (g a_list) 0) (def (f) (g 1))', 'argument 1 of g must be a list'],
])('%s mixes lists and numbers', (source, message) => expect(() => compile(source)).toThrow(message));
