// Runs the TestBed spec of docs/testing.md, from the page's own text. `npm run test:docs` checks its types.
import './support/test-bed.js';
import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const page = readFileSync(join(__dirname, '../../docs/testing.md'), 'utf8');
const example = page.match(/^## An Angular component\n[^]*?^```ts\n([^]*?)^```$/m)?.[1];
if (!example) throw new Error('docs/testing.md has no ts block under "An Angular component".');

const { code } = transformSync(example, {
  loader: 'ts',
  format: 'cjs',
  tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
});
const requireFromSource = (name: string): unknown =>
  jest.requireActual(name.replace(/^rxjs-windowing(.*)/, '../../src$1/index.js'));

new Function('require', 'jest', code)(requireFromSource, jest);
