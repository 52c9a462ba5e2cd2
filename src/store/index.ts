export type { Backend } from './backend.js';
export { type RedisClient, type RedisOptions, redis } from './redis.js';
export { type EntryOptions, Store, type StoreOptions } from './store.js';
