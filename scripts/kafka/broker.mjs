// A real Apache Kafka broker in KRaft mode, on free loopback ports and in a temporary folder. Call `install()` first.
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CLASS_PATH } from './install.mjs';

const HOST = '127.0.0.1';
const KEEPER = fileURLToPath(new URL('keeper.mjs', import.meta.url));
const START_TIMEOUT = 180_000;
/** A quick start, at the cost of top speed. */
const QUICK_JAVA = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

/** `settings` go over the broker's own, by Kafka's names. `javaOptions` replace those for a quick start. */
export async function startBroker({ settings = {}, javaOptions = QUICK_JAVA } = {}) {
  const broker = new Broker(await freePorts(3), settings, javaOptions);
  try {
    await broker.format();
    await broker.start();
    return broker;
  } catch (error) {
    await broker.stop();
    throw error;
  }
}

class Broker {
  folder = mkdtempSync(join(tmpdir(), 'rxjs-windowing-kafka-'));
  logFile = join(this.folder, 'broker.log');
  #settingsFile = join(this.folder, 'server.properties');
  #javaOptions;
  #keeper;
  #removeFolder = () => rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });

  constructor([plain, sasl, controller], settings, javaOptions) {
    const password = randomBytes(12).toString('hex');
    /** HOST:PORT of the listener without a login. */
    this.address = `${HOST}:${plain}`;
    /** The client's settings for that listener, and for the one with a login. */
    this.connection = { 'bootstrap.servers': this.address };
    this.saslConnection = {
      'bootstrap.servers': `${HOST}:${sasl}`,
      'security.protocol': 'sasl_plaintext',
      'sasl.mechanism': 'PLAIN',
      'sasl.username': 'worker',
      'sasl.password': password,
    };
    this.#javaOptions = javaOptions;

    const listeners = `PLAINTEXT://${this.address},SASL://${HOST}:${sasl}`;
    const all = {
      'process.roles': 'broker,controller',
      'node.id': 1,
      'controller.quorum.voters': `1@${HOST}:${controller}`,
      listeners: `${listeners},CONTROLLER://${HOST}:${controller}`,
      'advertised.listeners': listeners,
      'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT',
      'listener.name.sasl.sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required user_worker="${password}";`,
      'controller.listener.names': 'CONTROLLER',
      'inter.broker.listener.name': 'PLAINTEXT',
      'log.dirs': join(this.folder, 'data').replaceAll('\\', '/'),
      'auto.create.topics.enable': false,
      // A lone broker's controlled shutdown leaves its partitions without a leader while it still ends transactions.
      // Kafka 4.4 then skips their markers, and those transactions hang: see docs/kafka.md.
      'controlled.shutdown.enable': false,
      'offsets.topic.replication.factor': 1,
      'offsets.topic.num.partitions': 1,
      'transaction.state.log.replication.factor': 1,
      'transaction.state.log.min.isr': 1,
      'transaction.state.log.num.partitions': 1,
      'group.initial.rebalance.delay.ms': 0,
      'group.min.session.timeout.ms': 1000,
      'log.cleaner.dedupe.buffer.size': 8_000_000,
      ...settings,
    };
    const lines = Object.entries(all).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(this.#settingsFile, lines.join(''));
    process.once('exit', this.#removeFolder);
  }

  async format() {
    const id = randomBytes(16).toString('base64url');
    const tool = ['kafka.tools.StorageTool', 'format', `--cluster-id=${id}`, '-c', this.#settingsFile];
    await promisify(execFile)('java', [...QUICK_JAVA, '-cp', CLASS_PATH, ...tool]);
  }

  async start() {
    const log = openSync(this.logFile, 'w');
    const java = ['java', ...this.#javaOptions, '-cp', CLASS_PATH, 'kafka.Kafka', this.#settingsFile];
    // Detached, so that a signal to our process group can't end the keeper before it has cleaned up.
    this.#keeper = spawn(process.execPath, [KEEPER, this.folder, ...java], {
      stdio: ['pipe', log, log],
      detached: true,
    });
    closeSync(log);
    // The keeper may have just ended when it is written to.
    this.#keeper.stdin.on('error', () => {});

    const deadline = Date.now() + START_TIMEOUT;
    for (;;) {
      const text = readFileSync(this.logFile, 'utf8');
      if (text.includes('Kafka Server started')) return;
      if (!this.#isRunning || Date.now() > deadline) throw new Error(`The broker didn't start:\n${text.slice(-4000)}`);
      await sleep(100);
    }
  }

  /** On the same ports and with the same data. With `'SIGKILL'`, it is a crash. */
  async restart(signal = 'SIGTERM') {
    await this.#end(signal);
    await this.start();
  }

  /** Its data is removed. */
  async stop() {
    await this.#end('SIGKILL');
    process.off('exit', this.#removeFolder);
    this.#removeFolder();
  }

  get #isRunning() {
    return this.#keeper?.exitCode === null && this.#keeper.signalCode === null;
  }

  async #end(signal) {
    if (!this.#isRunning) return;
    this.#keeper.stdin.write(signal);
    await once(this.#keeper, 'exit');
  }
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
