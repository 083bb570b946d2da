// Installs Kafka's client and a broker's jars into a folder that is kept between runs: .cache/kafka, or KAFKA_CACHE.
// The client is a native module that can take minutes to build, so it is no dependency of the root's.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLIENT = '@confluentinc/kafka-javascript';
export const CLIENT_VERSION = '1.11.1';
export const KAFKA_VERSION = '4.4.0';
const OLDEST_JAVA = 17;
const MOST_BUILD_JOBS = 4;

export const CACHE = resolve(process.env.KAFKA_CACHE || fileURLToPath(new URL('../../.cache/kafka', import.meta.url)));
const CLIENT_HOME = join(CACHE, 'client');
const CLIENT_MODULES = join(CLIENT_HOME, 'node_modules');
const CLIENT_FOLDER = join(CLIENT_MODULES, CLIENT);
const JARS_HOME = join(CACHE, `kafka-${KAFKA_VERSION}`);
const JARS = join(JARS_HOME, 'libs');

/** For `java -cp`: the broker, Kafka Streams and Kafka's tools. */
export const CLASS_PATH = join(JARS, '*');

const ARTIFACTS = [
  ['org.apache.kafka', 'kafka_2.13', KAFKA_VERSION],
  ['org.apache.kafka', 'kafka-streams', KAFKA_VERSION],
  ['org.apache.kafka', 'kafka-tools', KAFKA_VERSION],
  ['org.slf4j', 'slf4j-simple', '1.7.36'],
];

/** An environment in which `require` finds the client. `import` doesn't look at NODE_PATH, so load dist/cjs there. */
export function envWithClient(env = process.env) {
  return { ...env, NODE_PATH: [CLIENT_MODULES, env.NODE_PATH].filter(Boolean).join(delimiter) };
}

/** The client, for this process. */
export function loadClient() {
  return createRequire(import.meta.url)(CLIENT_FOLDER);
}

/** Does what is still to do. The jars go first, since a missing Java shouldn't show only after minutes of building. */
export function install() {
  installJars();
  installClient();
}

function installJars() {
  checkJava();
  if (existsSync(JARS)) return;
  need(['mvn'], "Kafka's jars are fetched by Maven", 'maven');
  console.error(`Fetching Kafka ${KAFKA_VERSION} into ${JARS_HOME}`);
  const unfinished = join(JARS_HOME, 'unfinished');
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(JARS_HOME, { recursive: true });
  writeFileSync(join(JARS_HOME, 'pom.xml'), pom());
  run(JARS_HOME, 'mvn', ['--batch-mode', '--quiet', 'dependency:copy-dependencies', '-DoutputDirectory=unfinished']);
  renameSync(unfinished, JARS);
}

function pom() {
  const dependencies = ARTIFACTS.map(
    ([group, name, version]) =>
      `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`,
  );
  return `<project>
<modelVersion>4.0.0</modelVersion><groupId>local</groupId><artifactId>broker</artifactId><version>1</version>
<dependencies>\n${dependencies.join('\n')}\n</dependencies>
</project>\n`;
}

function checkJava() {
  const why = `Kafka's broker needs Java ${OLDEST_JAVA} or later`;
  need(['java'], why, 'default-jdk-headless');
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  const version = Number(/version "(\d+)/.exec(stderr)?.[1]);
  if (version < OLDEST_JAVA) throw new Error(`${why}, but the java on the PATH is older:\n${stderr}`);
}

function installClient() {
  if (isClientReady()) return;
  console.error(`Installing ${CLIENT} ${CLIENT_VERSION} into ${CLIENT_HOME}`);
  rmSync(CLIENT_HOME, { recursive: true, force: true });
  mkdirSync(CLIENT_HOME, { recursive: true });
  const manifest = { private: true, dependencies: { [CLIENT]: CLIENT_VERSION } };
  writeFileSync(join(CLIENT_HOME, 'package.json'), JSON.stringify(manifest));
  const flags = ['--ignore-scripts', '--no-package-lock', '--no-audit', '--no-fund'];
  run(CLIENT_HOME, 'npm', ['install', '--prefix', CLIENT_HOME, ...flags]);

  fetchBinary();
  if (isClientReady()) return;
  buildClient();
  if (!isClientReady()) throw new Error(`${CLIENT} was built in ${CLIENT_FOLDER}, but doesn't load.`);
}

/** It is loaded in another process, so a build that was cut short, or is for another Node, is done again. */
function isClientReady() {
  const manifest = join(CLIENT_FOLDER, 'package.json');
  if (!existsSync(manifest) || JSON.parse(readFileSync(manifest, 'utf8')).version !== CLIENT_VERSION) return false;
  return spawnSync(process.execPath, ['-e', 'require(process.argv[1])', CLIENT_FOLDER]).status === 0;
}

/** The client's own installer, kept from building. It fails without the internet, or on a rare platform. */
function fetchBinary() {
  const installer = createRequire(join(CLIENT_FOLDER, 'package.json')).resolve('@mapbox/node-pre-gyp/bin/node-pre-gyp');
  const options = { cwd: CLIENT_FOLDER, stdio: 'ignore', timeout: 120_000 };
  spawnSync(process.execPath, [installer, 'install', '--fallback-to-build=false'], options);
}

function buildClient() {
  const why = "The client's prebuilt binary couldn't be had, so it must be built from source";
  need([process.env.CXX?.split(' ')[0] || 'c++', 'make', 'python3'], why, 'build-essential python3');
  console.error(`${why}. That takes some minutes, once.`);
  const jobs = Math.min(availableParallelism(), MOST_BUILD_JOBS);

  // It calls `make -j` with no bound, which starts a compiler for each of librdkafka's files at once.
  const recipe = join(CLIENT_FOLDER, 'deps/librdkafka.gyp');
  writeFileSync(recipe, readFileSync(recipe, 'utf8').replace('"make", "-j",', `"make", "-j${jobs}",`));

  // Linked statically, it would download the sources of OpenSSL and others.
  const env = { ...process.env, CKJS_LINKING: 'dynamic' };
  // Its own outer make must do one thing at a time: in parallel, it builds librdkafka before that is configured.
  env.JOBS = '1';
  // node-gyp downloads Node's headers, unless it is told where they are.
  const nodeHome = dirname(dirname(process.execPath));
  if (existsSync(join(nodeHome, 'include/node/node.h'))) env.npm_config_nodedir ??= nodeHome;
  run(CLIENT_FOLDER, 'npm', ['run', 'install', '--', '--build-from-source'], env);
}

function need(programs, why, debianPackages) {
  const missing = programs.filter((program) => spawnSync(program, ['--version']).error);
  if (missing.length === 0) return;
  throw new Error(`${why}. Not on the PATH: ${missing.join(', ')}. On Debian: apt-get install ${debianPackages}`);
}

/** Silent unless it fails. */
function run(cwd, program, args, env = process.env) {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return;
  const output = error?.message ?? `${stdout.slice(-4000)}\n${stderr.slice(-4000)}`;
  throw new Error(`"${program} ${args.join(' ')}" failed in ${cwd}:\n${output}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    install();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
