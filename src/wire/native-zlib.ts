/** One of zlib's streams, which counts the input that it has used. */
export interface NativeInflater {
  readonly bytesWritten: number;
  readonly destroyed: boolean;
  on(event: 'data', listener: (piece: Uint8Array) => void): void;
  on(event: 'end' | 'close' | 'error', listener: () => void): void;
  write(input: Uint8Array, whenUsed: (error?: unknown) => void): void;
  end(): void;
  destroy(): void;
}

type CreateInflater = (options: { chunkSize: number }) => NativeInflater;

/** The parts of Node's zlib that are used. */
export interface NativeZlib {
  crc32(bytes: Uint8Array, before: number): number;
  createInflate: CreateInflater;
  createInflateRaw: CreateInflater;
}

interface Host {
  process?: { getBuiltinModule?(name: 'zlib'): NativeZlib | undefined };
}

/** Node's zlib, which is several times faster than JavaScript. Other runtimes' imitations of it are not relied on. */
export function nativeZlib(): NativeZlib | undefined {
  if ('Deno' in globalThis || 'Bun' in globalThis) return undefined;
  return (globalThis as Host).process?.getBuiltinModule?.('zlib');
}
