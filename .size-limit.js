// Minified and gzipped, without rxjs. Bundled as ESM: the default format would add a loader for rxjs.
const check = (name, path, names, limit) => ({
  name,
  path,
  limit,
  gzip: true,
  modifyEsbuildConfig: ({ outdir }) => ({
    stdin: { contents: `export { ${names} } from './${path}';`, resolveDir: __dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['rxjs'],
    metafile: true,
    outdir,
  }),
});

module.exports = [
  check('delayLine', 'dist/esm/index.js', 'delayLine', '10500 B'),
  check(
    'the four operators with toEvent',
    'dist/esm/index.js',
    'delayLine, countingWindow, temporalWindow, selectNext, toEvent',
    '26500 B',
  ),
  check(
    'JSON config',
    'dist/esm/config/index.js',
    'parsePolicy, policyFromJson, policyToJson, fromPolicy, describePolicy',
    '61000 B',
  ),
];
