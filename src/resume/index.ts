export { ItemInUseError } from './errors.js';
export type { ResumableOptions } from './options.js';
export { resumable, savedPosition } from './resumable.js';
export type { StateStorage } from './storage.js';
