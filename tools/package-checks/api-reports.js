// Keeps a report of each public entry point in its package's api folder. The packages must be built.
// With --check it writes nothing, and fails if a report is stale.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { mkdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { packages, ROOT } from './workspace.js';

const isCheck = process.argv.includes('--check');
const entries = packages.flatMap(({ folder, entries }) =>
  entries
    .filter(({ subpath }) => subpath !== './internal')
    .map(({ subpath, types }) => ({ folder, name: subpath.slice(2) || 'index', types: join(folder, types) })),
);
const compilerOptions = { module: 'nodenext', lib: ['es2023', 'webworker'], strict: true, types: [] };

function configFor({ folder, name, types }) {
  const silent = { default: { logLevel: 'none' } };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(folder, 'api'),
        reportTempFolder: join(ROOT, 'dist/api', relative(ROOT, folder)),
        // A type that is not exported is promised too, if an exported one is made of it.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  });
}

const configs = entries.map(configFor);
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: entries.map(({ types }) => types) });
for (const config of configs) {
  if (!isCheck) mkdirSync(config.reportFolder, { recursive: true });
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    compilerState,
    localBuild: !isCheck,
    printApiReportDiff: isCheck,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (isCheck && apiReportChanged) console.error('If the change is meant, run npm run api:update and commit it.');
  if (!succeeded) process.exitCode = 1;
}
