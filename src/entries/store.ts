export type { Backend } from '../store/backend.js';
export { type RedisOptions, redis } from '../store/redis.js';
export type { RedisClient } from '../store/redis-clients.js';
export { type EntryOptions, Store, type StoreOptions } from '../store/store.js';
