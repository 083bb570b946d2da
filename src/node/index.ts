export { fileStorage, type FileStorage } from './file-storage.js';
