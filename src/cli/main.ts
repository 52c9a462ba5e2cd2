#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';

/** Each command's file adds it to the program. Only the one that is asked for is loaded, which keeps start-up short. */
const COMMANDS: Record<string, () => Promise<{ define(program: Command): void }>> = {
  show: () => import('./show.js'),
  convert: () => import('./convert.js'),
  view: () => import('./view.js'),
  scan: () => import('./scan.js'),
  dis: () => import('./dis.js'),
  genops: () => import('./genops.js'),
  optimize: () => import('./optimize.js'),
  migrate: () => import('./migrate.js'),
  sign: () => import('./sign.js'),
  verify: () => import('./verify.js'),
};

const { version } = createRequire(import.meta.url)('../package.json');
const program = new Command('picklekit').version(version);
const asked = process.argv[2];
for (const name of Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS))
  (await COMMANDS[name]()).define(program);
await program.parseAsync();
