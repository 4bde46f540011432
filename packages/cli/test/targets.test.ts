import { EXAMPLE, SUCCESS, useCommand } from './command.js';

const { run, write } = useCommand();

const WITHOUT_T0 = 'version: 1\nname: narrow\nextends: rv32e\nreserved: [x5]\n';

test('lists the built-in targets', async () => {
  const { stdout } = await run(['targets']);
  expect(stdout).toMatch(/^rv32e +12 gpr/m);
  expect(stdout).toMatch(/^x86-64 +15 gpr, 16 sse/m);
});

test('a description file, here on top of another, decides the allocation', async () => {
  write('boards/base.yaml', WITHOUT_T0);
  write('boards/board.yaml', 'version: 1\r\nname: board\r\nextends: ./base.yaml\r\n');
  expect((await run(['allocate', EXAMPLE])).stdout).toMatch(/\$x5 = /);
  const result = await run(['allocate', EXAMPLE, '--target', 'boards/board.yaml']);
  expect(result).toMatchObject(SUCCESS);
  expect(result.stdout).not.toMatch(/\$x5 = /);
});

test('a target is found as a package, a folder and a module', async () => {
  write('narrow.yaml', WITHOUT_T0);
  const table = (await run(['targets', 'narrow.yaml', '--json'])).stdout;
  write('node_modules/board/package.json', '{ "name": "board", "type": "module", "exports": "./table.js" }');
  write('node_modules/board/table.js', `export const table = ${table};`);
  const expected = (await run(['targets', 'narrow.yaml'])).stdout;
  expect(expected).toMatch(/^gpr +x10 x11 x12 x13 x14 x15 x6 /m);
  for (const name of ['board', 'node_modules/board', './node_modules/board/table.js']) {
    expect(await run(['targets', name])).toMatchObject({ ...SUCCESS, stdout: expected });
  }
});

test.each([
  ['bad.yaml', WITHOUT_T0.replace('x5', 'x99'), /bad\.yaml:4:\d+: .*x99/],
  ['empty.mjs', 'export const other = 1;', /exports no target table/],
  ['broken.mjs', 'export const = ;', /cannot be loaded: SyntaxError/],
])('%s is refused with its cause', async (name, text, message) => {
  write(name, text);
  expect(await run(['targets', name])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
