// Wraps the client in a worker's process: to kill or freeze it at an exact moment, or to take a safeguard away.
const client = require('@confluentinc/kafka-javascript');

const producer = client.Producer.prototype;
const consumer = client.KafkaConsumer.prototype;
const FLUSH_TIMEOUT = 60_000;

/** `wrapper` gets the original method, bound, and then the arguments. */
function wrap(prototype, name, wrapper) {
  const original = prototype[name];
  prototype[name] = function (...args) {
    return wrapper.call(this, original.bind(this), ...args);
  };
}

/** Calls `reach` with the name of each moment that the worker comes to. Only commits with outputs count. */
function watchMoments({ to, group }, reach, isNext) {
  let hasOutputs = false;
  let losesState = false;
  wrap(producer, 'beginTransaction', (begin, done) => {
    hasOutputs = false;
    begin(done);
  });
  wrap(producer, 'produce', (produce, topic, ...rest) => {
    if (topic === to && !hasOutputs) {
      hasOutputs = true;
      losesState = isNext('between outputs and state');
      reach('before its outputs');
    }
    if (topic === to || !losesState) produce(topic, ...rest);
  });
  wrap(producer, 'sendOffsetsToTransaction', function (send, offsets, member, timeout, done) {
    if (!hasOutputs) return send(offsets, member, timeout, done);
    this.flush(FLUSH_TIMEOUT, () => {
      reach('between outputs and state');
      reach('before its offsets');
      send(offsets, member, timeout, done);
    });
  });
  wrap(producer, 'commitTransaction', (commit, timeout, done) => {
    if (!hasOutputs) return commit(timeout, done);
    reach('before the commit');
    commit(timeout, (error) => {
      reach('after the commit');
      done(error);
    });
    setImmediate(() => reach('during the commit'));
  });
  wrap(consumer, 'consume', (consume, most, done) =>
    consume(most, (error, records) => {
      if (records?.[0]?.topic === `${group}-state`) reach('during a restore');
      done(error, records);
    }),
  );
}

/** `process.kill` returns only once the process goes on, if ever. */
function setTrap({ moment, nth = 1, signal }, options, tell) {
  let left = nth;
  const reach = (reached) => {
    if (reached !== moment || --left !== 0) return;
    tell({ isTrapped: true });
    process.kill(process.pid, signal);
  };
  watchMoments(options, reach, (next) => next === moment && left === 1);
}

/** Lets one commit pass. The offsets of the next wait for SIGUSR2, while the client's own threads go on. */
function holdOffsets(tell) {
  let commits = 0;
  wrap(producer, 'sendOffsetsToTransaction', (send, ...args) => {
    if (++commits !== 2) return send(...args);
    process.once('SIGUSR2', () => send(...args));
    tell({ isTrapped: true });
  });
}

/** Each record counts as soon as it is written, and the offsets are committed after them. */
function removeTransactions() {
  const { Producer } = client;
  client.Producer = function (settings) {
    const plain = Object.entries(settings).filter(([name]) => !name.startsWith('transaction'));
    return new Producer(Object.fromEntries(plain));
  };
  producer.initTransactions = producer.commitTransaction = producer.abortTransaction = (_, done) => done();
  producer.beginTransaction = (done) => done();
  producer.sendOffsetsToTransaction = (offsets, member, _, done) => {
    member.commitSync(offsets);
    done();
  };
}

/** The offsets are sent as by no member of the group, so the broker checks no generation. */
function removeFence({ connection, group }) {
  const outsider = new client.KafkaConsumer({ ...connection, 'group.id': group });
  const connected = new Promise((resolve) => outsider.connect({}, resolve));
  wrap(producer, 'sendOffsetsToTransaction', (send, offsets, _, timeout, done) => {
    connected.then(() => send(offsets, outsider, timeout, done));
  });
  consumer.assignmentLost = () => false;
}

exports.tamper = ({ trap, holdsOffsets, without, clockStandsAt }, options, tell) => {
  if (without === 'transactions') removeTransactions();
  if (without === 'the fence') removeFence(options);
  if (trap) setTrap(trap, options, tell);
  if (holdsOffsets) holdOffsets(tell);
  if (clockStandsAt) Date.now = () => clockStandsAt;
};
