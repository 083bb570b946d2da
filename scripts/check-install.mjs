// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
// The git install sees the last commit, not the working tree.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { OLDEST_PEERS, ROOT, run, scratchFolder } from './shell.mjs';

const PROGRAM = `
const seen = {};
try {
  config.parsePolicy({ type: 'counting', size: 0 });
} catch (error) {
  seen.sharesErrors = error instanceof root.PolicyError;
}
rxjs
  .of(1, 2, 3)
  .pipe(root.delayLine(5), root.toEvent(), config.fromPolicy(config.policyFromYaml('type: counting\\nsize: 2')), root.contents(), rxjs.toArray())
  .subscribe((windows) => console.log(JSON.stringify({ ...seen, windows })));
`;
const MODULES = Object.entries({ rxjs: 'rxjs', root: 'rxjs-windowing', config: 'rxjs-windowing/config' });

const RESUMING = `
const storage = node.fileStorage('state');
const run = (input, keepAtComplete) =>
  rxjs.of(input).pipe(root.toEvent(), resume.resumable(root.countingWindow(2), { storage, name: 'n', keepAtComplete }), root.contents());
run(new Set([1n]), true).subscribe();
run(new Date(5), false).subscribe(([set, date]) => console.log(set.has(1n), date.getTime()));
`;
const RESUMING_MODULES = Object.entries({
  rxjs: 'rxjs',
  root: 'rxjs-windowing',
  resume: 'rxjs-windowing/resume',
  node: 'rxjs-windowing/node',
});

const importing = (modules) => modules.map(([name, from]) => `import * as ${name} from '${from}';`).join('\n');
const requiring = (modules) => modules.map(([name, from]) => `const ${name} = require('${from}');`).join('\n');

const FILES = {
  'package.json': '{ "private": true }',
  'use.mjs': importing(MODULES) + PROGRAM,
  'use.cjs': requiring(MODULES) + PROGRAM,
  'resume.mjs': importing(RESUMING_MODULES) + RESUMING,
  'resume.cjs': requiring(RESUMING_MODULES) + RESUMING,
  'loaded.cjs': `require('rxjs-windowing'); console.log(Object.keys(require.cache).join('\\n'));`,
  'library.mts': `
    import { of } from 'rxjs';
    import * as root from 'rxjs-windowing';
    import { parsePolicy } from 'rxjs-windowing/config';
    const events$ = of({ n: 1 }).pipe(root.toEvent());
    export const inferred = {
      operator: root.countingWindow({ size: 3, keyBy: (value: { n: number }) => value.n }),
      policy: root.countingPolicy<number>(3),
      windows$: root.multiTemporalWindow({ events$ }, { windowLength: 3 }),
      contents$: events$.pipe(root.temporalWindow(3), root.contents()),
      stages: [parsePolicy({})].flat().map((stage) => ('aggregate' in stage ? stage.aggregate : stage)),
      buffer: new root.EventBuffer<number>(),
      cacheEvents$: new root.TimeCache<string, number>(5).events$,
      scheduled: root.createTaskQueue().schedule('id', 1),
    };`,
  'policy.json': '{ "type": "temporal", "windowLength": "1s", "aggregate": { "op": "count" } }',
  'events.csv': 'at\n2026-01-01T00:00:00.1Z\n2026-01-01T00:00:00.2Z\n',
};

/** Whether a bundle of all that an entry exports has the serialiser in it, as `import` and as `require` find that. */
function bundlesDevalue(app, entry) {
  return [`export * from '${entry}';`, `module.exports = require('${entry}');`].map((contents) => {
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: app },
      bundle: true,
      format: 'esm',
      write: false,
      logLevel: 'error',
    });
    return outputFiles[0].text.includes('DevalueError');
  });
}

function checkResuming(app) {
  // As Node before 20.19 and jest do, which can't require an ES module. A Node that lacks the flag is one of those.
  const strictly = ['--no-experimental-require-module'].filter((flag) => process.allowedNodeEnvironmentFlags.has(flag));
  for (const args of [['resume.mjs'], ['resume.cjs'], [...strictly, 'resume.cjs']]) {
    assert.equal(run(app, 'node', ...args), 'true 5\n');
  }
  assert.deepEqual(bundlesDevalue(app, 'rxjs-windowing/resume'), [true, true]);
  for (const entry of ['rxjs-windowing', 'rxjs-windowing/config']) {
    assert.deepEqual(bundlesDevalue(app, entry), [false, false], `${entry} carries no serialiser`);
  }
}

function check(source) {
  const app = scratchFolder();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(app, name), text);
  run(app, 'npm', 'install', '--no-audit', '--no-fund', source, 'rxjs@7', 'typescript@5.4');

  for (const file of ['use.mjs', 'use.cjs']) {
    assert.deepEqual(JSON.parse(run(app, 'node', file)), { sharesErrors: true, windows: [[1, 2], [3]] });
  }
  checkResuming(app);
  // On the oldest TypeScript that the README allows, a library can publish the types that it infers from ours.
  run(
    app,
    'npx',
    '--no-install',
    'tsc',
    ...'--strict --declaration --target es2022 --module nodenext library.mts'.split(' '),
  );
  const loaded = new Set(run(app, 'node', 'loaded.cjs').match(/(?<=node_modules[\\/])[^\\/]+/g));
  assert.deepEqual([...loaded].sort(), ['rxjs', 'rxjs-windowing'], 'the root entry loads rxjs alone');
  assert.match(run(app, 'node', '-p', "require('rxjs-windowing/policy.schema.json').title"), /policy/);
  const window = run(app, 'npx', '--no-install', 'rxjs-windowing', 'run', 'policy.json', 'events.csv', '--time', 'at');
  assert.equal(JSON.parse(window).content, 2);
  checkWithoutKafkaClient(app);
}

/** The client is an optional peer, which npm leaves out. */
function checkWithoutKafkaClient(app) {
  const advice = /Run: npm install @confluentinc\/kafka-javascript/;
  const options = { group: 'g', from: 'a', to: 'b', connection: { 'bootstrap.servers': 'unused' } };
  for (const load of ["require('rxjs-windowing/kafka')", "await import('rxjs-windowing/kafka')"]) {
    assert.equal(outcomeOf(app, load, 'runOnKafka'), 'function');
    assert.match(
      outcomeOf(app, `(${load}).runOnKafka(${FILES['policy.json']}, ${JSON.stringify(options)})`, 'stop'),
      advice,
    );
  }
  const line = '--no-install rxjs-windowing kafka policy.json --brokers unused --group g --from a --to b';
  const { status, stderr } = spawnSync('npx', line.split(' '), { cwd: app, encoding: 'utf8' });
  assert.equal(status, 1);
  assert.match(stderr, advice);
}

/** What each optional entry exports. */
const ENTRIES = {
  angular: ['injectPolicy', 'injectWindowScheduler', 'provideWindowing'],
  bullmq: ['createBullMqTaskQueue'],
};

/** An app that had these peers before it installed the package, which must leave them as they are. */
function appBeside(source, peers) {
  const app = scratchFolder();
  const install = (...packages) =>
    run(app, 'npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', ...packages);
  writeFileSync(join(app, 'package.json'), '{ "private": true }');
  install('rxjs@7', ...Object.entries(peers).map(([name, version]) => `${name}@${version}`));
  install(source);
  for (const [name, version] of Object.entries(peers)) {
    assert.equal(JSON.parse(readFileSync(join(app, 'node_modules', name, 'package.json'), 'utf8')).version, version);
  }
  assert.equal(run(app, 'node', '-p', "typeof require('rxjs-windowing').delayLine"), 'function\n');
  return app;
}

/** Loads a module. Gives the type of one export, or else the message of the error. */
function outcomeOf(app, load, name) {
  const loading = `(async () => ${load})().then((loaded) => typeof loaded.${name}, (error) => error.message)`;
  return run(app, 'node', '-e', `${loading}.then(console.log)`).trim();
}

/** The outcomes of `require`, of `import`, and of a bundle of each export alone that leaves the peers outside. */
function outcomesOf(app, entry) {
  const [first] = ENTRIES[entry];
  const options = { format: 'esm', external: ['@angular/core', 'bullmq', 'ioredis'] };
  return [
    outcomeOf(app, `require('rxjs-windowing/${entry}')`, first),
    outcomeOf(app, `import('rxjs-windowing/${entry}')`, first),
    ...ENTRIES[entry].map((name) => bundledOutcomeOf(app, entry, name, options)),
  ];
}

function bundledOutcomeOf(app, entry, name, options) {
  const file = options.format === 'esm' ? 'bundle.mjs' : 'bundle.cjs';
  const stdin = { contents: `export { ${name} } from 'rxjs-windowing/${entry}';`, resolveDir: app };
  buildSync({ stdin, outfile: join(app, file), bundle: true, platform: 'node', logLevel: 'error', ...options });
  return outcomeOf(app, options.format === 'esm' ? `import('./${file}')` : `require('./${file}')`, name);
}

/** Checks each way to load an entry. `inlined` is for a bundle with the peers inside, where a version may be unknown. */
function checkEntry(app, entry, expected, inlined = expected) {
  for (const outcome of outcomesOf(app, entry)) assert.match(outcome, expected);
  assert.match(bundledOutcomeOf(app, entry, ENTRIES[entry][0], { format: 'cjs' }), inlined);
}

function checkPeers(source) {
  const loads = /^function$/;
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const [bullmq, ioredis] = [devDependencies.bullmq, devDependencies.ioredis].map((range) => range.replace('^', ''));
  for (const peers of [OLDEST_PEERS, { '@angular/core': '22.0.0-next.1', bullmq, ioredis }]) {
    const app = appBeside(source, peers);
    checkEntry(app, 'angular', loads);
    checkEntry(app, 'bullmq', loads);
  }

  const justTooOld = appBeside(source, { '@angular/core': '18.2.14', bullmq: '4.18.3' });
  checkEntry(justTooOld, 'angular', /needs Angular 19 or later, but found 18\.2\.14\. Upgrade with "ng update"/);
  checkEntry(
    justTooOld,
    'bullmq',
    /needs bullmq 5 or later, but found 4\.18\.3\. Run "npm install bullmq@latest"/,
    /needs bullmq 5 or later, but found an older version/,
  );

  // This Angular has no signals, and few of the names that the entry uses.
  const farTooOld = appBeside(source, { '@angular/core': '14.3.0', bullmq: OLDEST_PEERS.bullmq, ioredis: '4.28.5' });
  checkEntry(farTooOld, 'angular', /needs Angular 19 or later, but found 14\.3\.0/);
  checkEntry(
    farTooOld,
    'bullmq',
    /needs ioredis 5 or later, but found 4\.28\.5\. Run "npm install ioredis@latest"/,
    /needs ioredis 5 or later, but found an older version/,
  );
}

const packed = scratchFolder();
run(ROOT, 'npm', 'pack', '--pack-destination', packed);
const tarball = join(packed, readdirSync(packed)[0]);
run(ROOT, 'npx', 'publint', 'run', '--strict', tarball);
run(ROOT, 'npx', 'attw', tarball, '--exclude-entrypoints', 'policy.schema.json');
console.log('publint and are-the-types-wrong: clean');
check(tarball);
console.log('installed from npm pack: works');
checkPeers(tarball);
console.log('installed beside old and prerelease peers: works, and an entry names a peer that is too old');
check(`git+${pathToFileURL(ROOT)}`);
console.log('installed from a git URL: works');
