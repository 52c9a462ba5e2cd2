// The parts that are used of the libraries that come without types.

declare module 'seek-bzip' {
  interface Input {
    readByte(): number;
    read(target: Uint8Array, offset: number, length: number): number;
  }
  const Bunzip: { decode(input: Input, output: { writeByte(byte: number): void }): void };
  export default Bunzip;
}

declare module 'lz4js' {
  const lz4: {
    /** Returns where the output ends, which may be past the end of `target`. */
    decompressBlock(block: Uint8Array, target: Uint8Array, start: number, length: number, targetStart: number): number;
  };
  export default lz4;
}
