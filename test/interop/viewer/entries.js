// Every entry that is meant for browsers. Bundling this fails if one of them needs Node.
export * from 'picklekit';
export * from 'picklekit/arrow';
export * from 'picklekit/export';
export * from 'picklekit/formats';
export * from 'picklekit/pandas';
export * from 'picklekit/schema';
export * from 'picklekit/scipy';
export * from 'picklekit/sign';
export * from 'picklekit/store';
export * from 'picklekit/stream';
export * from 'picklekit/tools';
export * from 'picklekit/torch';
