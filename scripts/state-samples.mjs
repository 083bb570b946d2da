// Adds a sample of saved state for each case in spec/resume/sample-cases.ts that has none. It never rewrites one.
import { existsSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT, scratchFolder } from './shell.mjs';

const outfile = join(scratchFolder(), 'samples.cjs');
const contents = "export { CASES } from './sample-cases.js'; export { createSample } from './samples.js';";
buildSync({ stdin: { contents, resolveDir: join(ROOT, 'spec/resume') }, outfile, bundle: true, platform: 'node' });
const { CASES, createSample } = createRequire(import.meta.url)(outfile);

/** JSON with a line for each field, or for each item of one that is a list. */
function format(sample) {
  const fields = Object.entries(sample).map(([name, value]) => {
    if (!Array.isArray(value) || !value.length) return `  "${name}": ${JSON.stringify(value)}`;
    return `  "${name}": [\n${value.map((item) => `    ${JSON.stringify(item)}`).join(',\n')}\n  ]`;
  });
  return `{\n${fields.join(',\n')}\n}\n`;
}

for (const name of Object.keys(CASES)) {
  const file = join(ROOT, 'spec/samples/state', `${name}.json`);
  if (existsSync(file)) continue;
  writeFileSync(file, format(createSample(name)), { flag: 'wx' });
  console.log(`added ${name}`);
}
