// Holds the docs to the built package. Each ```ts block is compiled as a module of its own. One that is followed by a
// ```text block is also run, and must print that text. Policies must load, and links must lead somewhere.
// A block that begins with a file's name, as `// src/app/app.ts`, can be imported by later blocks of its page: './app'.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { entriesIn, isByName } from '../dist/esm/config/read/by-name.js';
import { valueOfJson } from '../dist/esm/config/read/json.js';
import { parse } from '../dist/esm/config/read/parse.js';
import { valueOfYaml } from '../dist/esm/config/read/yaml.js';
import { ROOT, run, scratchFolder } from './shell.mjs';

const BLOCK = /^```(\w*)(.*)\n([^]*?)^```\n(?=(?:\n```text\n([^]*?)^```\n)?)/gm;
const READERS = { json: valueOfJson, yaml: valueOfYaml };

function checkPolicies(value, durationUnit) {
  const policies = isByName(value) ? entriesIn(value).map(([, policy]) => policy) : [value];
  for (const policy of policies) parse(policy, durationUnit);
}

// Inside the checkout, so that the examples find the package by its name.
const folder = scratchFolder(ROOT);
const examples = [];
const counts = { policies: 0, links: 0 };

function at(place, check) {
  try {
    check();
  } catch (error) {
    console.error(`${place}: ${error.message}`);
    process.exitCode = 1;
  }
}

function checkLink(page, link) {
  const [path, anchor] = link.split('#');
  const target = join(ROOT, path ? join(dirname(page), path) : page);
  assert.ok(existsSync(target), `no such file: ${link}`);
  if (!anchor) return;
  const headings = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm);
  const anchors = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
  assert.ok(anchors.includes(anchor), `no such heading: ${link}`);
}

for (const page of run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard', '*.md')
  .trim()
  .split('\n')) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  if (page.startsWith('api/')) continue;
  const modules = new Map();
  for (const { 1: language, 3: code, 4: output, index } of text.matchAll(BLOCK)) {
    const place = `${page}:${text.slice(0, index).split('\n').length}`;
    if (language === 'ts') {
      const name = place.replace(/\W/g, '-');
      const linked = code.replace(/(?<=from '\.\/)[^']+/g, (file) => modules.get(file) ?? file);
      writeFileSync(join(folder, `${name}.mts`), `${linked}\nexport {};\n`);
      modules.set(code.match(/^\/\/ \S*\/(\S+)\.ts\n/)?.[1], `${name}.mjs`);
      examples.push({ place, name, output });
    } else if (READERS[language] && /\btype"?:/.test(code)) {
      counts.policies++;
      at(place, () => checkPolicies(READERS[language](code), /\b\d+0{6}\b/.test(code) ? 'ns' : 'unknown'));
    }
  }
  for (const [, link] of text.replace(BLOCK, '').matchAll(/\]\((?!https?:)([^)\s]+)\)/g)) {
    counts.links++;
    at(page, () => checkLink(page, link));
  }
}

const compilerOptions = {
  strict: true,
  target: 'ES2022',
  module: 'NodeNext',
  types: ['node', 'jest'],
  skipLibCheck: true,
  experimentalDecorators: true,
  rootDir: '.',
};
writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
at('the examples', () => run(folder, 'npx', 'tsc', '-p', folder));

const runnable = examples.filter(({ output }) => output !== undefined);
for (const { place, name, output } of runnable) {
  at(place, () => assert.equal(run(folder, process.execPath, `${name}.mjs`), output));
}
assert.ok(runnable.length && counts.policies && counts.links, 'the docs have examples, policies and links');
console.log(
  `${examples.length} examples compiled, ${runnable.length} run; ${counts.policies} policies and ${counts.links} links checked`,
);
