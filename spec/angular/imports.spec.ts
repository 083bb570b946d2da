import { buildSync } from 'esbuild';
import { join } from 'node:path';

/** The packages that an entry loads where nothing is shaken out, as under `require`. */
function packagesOf(entry: string): string[] {
  const { metafile } = buildSync({
    entryPoints: [join(__dirname, '../../src', entry)],
    bundle: true,
    packages: 'external',
    metafile: true,
    write: false,
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  return [...new Set(imports.flatMap(({ path, external }) => (external && /^[@\w]/.test(path) ? path : [])))].sort();
}

it('the Angular entry loads no YAML', () => {
  expect(packagesOf('angular/index.ts')).toEqual(['@angular/core', 'rxjs', 'valibot']);
});

it('the root entry loads no Angular', () => {
  expect(packagesOf('index.ts')).toEqual(['rxjs']);
});
