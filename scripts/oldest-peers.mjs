// Puts the oldest version of each peer that the package supports in node_modules. `npm ci` undoes it.
// With `--except NAME`, that peer stays at the lock file's version.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { OLDEST_PEERS, ROOT, run } from './shell.mjs';

const ANGULAR_COMPANIONS = [
  'animations',
  'common',
  'compiler',
  'platform-browser',
  'platform-browser-dynamic',
  'platform-server',
];

/** The peers, and what the specs need beside the oldest Angular. */
const VERSIONS = {
  ...OLDEST_PEERS,
  ...Object.fromEntries(ANGULAR_COMPANIONS.map((name) => [`@angular/${name}`, OLDEST_PEERS['@angular/core']])),
  'zone.js': '0.15.0',
};
const { except } = parseArgs({ options: { except: { type: 'string', multiple: true, default: [] } } }).values;
for (const name of except) delete VERSIONS[name];

const manifestFile = (name) => join(ROOT, 'node_modules', name, 'package.json');
const manifestOf = (name) => JSON.parse(readFileSync(manifestFile(name), 'utf8'));

const flags = ['--no-save', '--no-audit', '--no-fund', '--ignore-scripts', '--legacy-peer-deps'];
run(ROOT, 'npm', 'install', ...flags, ...Object.entries(VERSIONS).map(([name, version]) => `${name}@${version}`));
for (const [name, version] of Object.entries(VERSIONS)) assert.equal(manifestOf(name).version, version, name);

// The `exports` of rxjs 7.4 don't name its types, as those of later versions do, so TypeScript wouldn't find them.
const rxjs = manifestOf('rxjs');
rxjs.exports['.'] = { types: './dist/types/index.d.ts', ...rxjs.exports['.'] };
writeFileSync(manifestFile('rxjs'), JSON.stringify(rxjs, null, 2));
