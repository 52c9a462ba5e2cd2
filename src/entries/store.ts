export type { Backend } from '../store/backend.js';
export { type RedisClient, type RedisOptions, redis } from '../store/redis.js';
export { type EntryOptions, Store, type StoreOptions } from '../store/store.js';
