import { presetNames, solverNames } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { byId, element } from '../../../packages/report/page/dom.js';
import { EXAMPLES } from './examples.js';
import { isProblem, type Outcome, type Step } from './messages.js';
import { renderPicture } from './picture.js';
import { retarget, targetNameIn } from './retarget.js';
import { Runner } from './runner.js';

const TYPING_MILLISECONDS = 300;

const editor = byId('editor') as HTMLTextAreaElement;
const [example, target, preset, solver] = ['example', 'target', 'preset', 'solver'].map(
  (id) => byId(id) as HTMLSelectElement,
);
const runner = new Runner(JSON.parse(byId('parts').textContent), receive);
let steps: readonly Step[] = [];
/** The step that the user chose, which stays chosen through edits. Otherwise the last is shown. */
let chosen: string | undefined;
let timer = 0;

function viewOf({ text, picture, report }: Step): HTMLElement {
  if (picture) return renderPicture(picture);
  if (report === undefined) return element('pre', '', text);
  return Object.assign(document.createElement('iframe'), { title: 'Report', srcdoc: report });
}

function shownIndex(): number {
  const index = steps.findIndex(({ name }) => name === chosen);
  return index < 0 ? steps.length - 1 : index;
}

function show(): void {
  const index = shownIndex();
  byId('steps')
    .querySelectorAll('button')
    .forEach((button, own) => (button.ariaPressed = String(own === index)));
  byId('explanation').textContent = steps[index]?.explanation ?? '';
  byId('view').replaceChildren(...(index < 0 ? [] : [viewOf(steps[index])]));
}

function choose(index: number): void {
  if (!steps[index]) return;
  chosen = steps[index].name;
  show();
}

function receive(outcome: Outcome): void {
  ({ steps } = outcome);
  byId('error').textContent = outcome.error ?? '';
  const buttons = steps.map(({ name }, index) =>
    Object.assign(element('button', '', name), { onclick: () => choose(index) }),
  );
  byId('steps').replaceChildren(...buttons);
  show();
  byId('result').ariaBusy = 'false';
}

function run(delay = 0): void {
  const text = editor.value;
  target.disabled = preset.disabled = isProblem(text);
  target.value = targetNameIn(text);
  byId('result').ariaBusy = 'true';
  clearTimeout(timer);
  timer = window.setTimeout(() => runner.run({ text, preset: preset.value, solver: solver.value }), delay);
}

function loadExample(): void {
  ({ text: editor.value, solver: solver.value } = EXAMPLES[example.selectedIndex]);
  chosen = undefined;
  run();
}

example.append(...EXAMPLES.map(({ title }) => new Option(title)));
target.append(...builtinTargets.map(({ name }) => new Option(name)));
preset.append(...presetNames.map((name) => new Option(name, name, false, name === 'balanced')));
solver.append(new Option('default', ''), ...solverNames.map((name) => new Option(name)));
example.addEventListener('change', loadExample);
target.addEventListener('change', () => {
  editor.value = retarget(editor.value, builtinTargets[target.selectedIndex]);
  run();
});
for (const select of [preset, solver]) select.addEventListener('change', () => run());
editor.addEventListener('input', () => run(TYPING_MILLISECONDS));
byId('previous').addEventListener('click', () => choose(shownIndex() - 1));
byId('next').addEventListener('click', () => choose(shownIndex() + 1));
loadExample();
