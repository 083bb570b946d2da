export type { KafkaOptions } from './options.js';
export type { KafkaStats } from './stats.js';
export { runOnKafka, type KafkaWorker } from './worker.js';
