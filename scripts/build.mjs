// Writes dist/cjs and dist/esm, a file for each source file, so that the entries share one copy of the code.
import { buildSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function compile(...flags) {
  const tsc = require.resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '--noEmit', 'false', ...flags], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

/** devalue is an ES module only, which `require` can't load under jest or on Node before 20.19. */
function inlineDevalue(file) {
  const licence = readFileSync(join(dirname(require.resolve('devalue')), '../LICENSE'), 'utf8');
  buildSync({
    entryPoints: ['src/resume/values.ts'],
    outfile: file,
    bundle: true,
    format: 'cjs',
    platform: 'neutral',
    target: 'es2022',
    external: ['../errors/*'],
    banner: { js: `/*! Contains devalue.\n${licence}*/` },
  });
}

rmSync('dist', { recursive: true, force: true });
compile('--outDir', 'dist/cjs');
inlineDevalue('dist/cjs/resume/values.js');
compile('--outDir', 'dist/esm', '--module', 'ES2022', '--moduleResolution', 'Bundler');
// Bundlers look for `sideEffects` in the nearest package.json.
writeFileSync('dist/esm/package.json', JSON.stringify({ type: 'module', sideEffects: false }));
chmodSync('dist/cjs/cli/main.js', 0o755);
