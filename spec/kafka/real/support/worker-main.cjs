// A worker's process. Its argument is JSON, and it tells of itself in lines of JSON. It ends with its standard input.
const { writeSync } = require('node:fs');
const { runOnKafka } = require('../../../../dist/cjs/kafka/index.js');
const operators = require('./operators.cjs');
const { tamper } = require('./tamper.cjs');

const { policy, options, ...tampering } = JSON.parse(process.argv[2]);

/** At once, since the process may be killed next. */
function tell(news) {
  writeSync(1, `${JSON.stringify(news)}\n`);
}

async function main() {
  tamper(tampering, options, tell);
  const worker = await runOnKafka(typeof policy === 'string' ? operators[policy]() : policy, options);
  process.on('SIGTERM', () => worker.stop().catch(() => {}));
  tell({ hasStarted: true });
  worker.stats$.subscribe({ next: (stats) => tell({ stats }), complete: () => tell({ hasCompleted: true }) });
  await worker.done;
}

// Nothing here ends the process after `done`: a worker must leave nothing that keeps it alive.
process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL'));
process.stdin.resume().unref();
main().catch((error) => {
  tell({ error: `${error.name}: ${error.message}` });
  process.exitCode = 1;
});
