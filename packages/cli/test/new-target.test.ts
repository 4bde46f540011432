import { readdirSync } from 'node:fs';
import { SUCCESS, useCommand } from './command.js';

const spillway = useCommand();

test.each(['dsp', 'deep/er/True'])('new-target %s makes a package that --target takes at once', async (folder) => {
  expect(await spillway.run(['new-target', folder])).toMatchObject(SUCCESS);
  const allocate = (target) => spillway.run(['allocate', `${folder}/example.sir`, '--target', target]);
  const fromPackage = await allocate(`./${folder}`);
  expect(fromPackage).toMatchObject({ ...SUCCESS, stdout: expect.stringContaining('r0 = mul') });
  expect(await allocate(`${folder}/target.yaml`)).toEqual(fromPackage);
});

test('a folder with something in it is left alone', async () => {
  spillway.write('dsp/README.md', 'mine');
  expect(await spillway.run(['new-target', 'dsp'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not empty/),
  });
  expect(readdirSync(spillway.path('dsp'))).toEqual(['README.md']);
  const { status, stderr } = await spillway.run(['new-target', 'dsp/README.md/inner']);
  expect([status, stderr]).toEqual([1, 'spillway: cannot create dsp/README.md/inner: not a directory\n']);
  expect(spillway.read('dsp/README.md')).toBe('mine');
});

test.each(['', 'a b', "a'\nreserved: [r0]", '${x}', '9lives', 'RV32E'])('the name %j is wrong usage', async (name) => {
  const { status, stderr } = await spillway.run(['new-target', name]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/cannot name a target|is a built-in target/)]);
  expect(readdirSync(spillway.path('.'))).toEqual(['tmp']);
});
