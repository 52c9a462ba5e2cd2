#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { failureLine, usageLine } from './support/failure.js';

/** Each command's file adds it to the program. Only the one that is asked for is loaded, which keeps start-up short. */
const COMMANDS: Record<string, () => Promise<{ define(program: Command): void }>> = {
  show: () => import('./show.js'),
  convert: () => import('./convert.js'),
  types: () => import('./types.js'),
  view: () => import('./view.js'),
  scan: () => import('./scan.js'),
  dis: () => import('./dis.js'),
  genops: () => import('./genops.js'),
  optimize: () => import('./optimize.js'),
  migrate: () => import('./migrate.js'),
  sign: () => import('./sign.js'),
  verify: () => import('./verify.js'),
};

const EXAMPLES = `
Examples:
  picklekit data.pkl                      the same as: picklekit show data.pkl
  picklekit convert data.pkl data.json    to JSON; also .csv, .parquet, .safetensors and more
  picklekit types data.pkl > data.ts      TypeScript types and a schema for it
  picklekit scan model.pt                 what Python would run on loading it
  cat data.pkl | picklekit convert -      a FILE of - is standard input`;

/** A bare `picklekit FILE` is `show`. A word that names no file or shelf is more likely a misspelt command. */
function withCommand(args: readonly string[]): readonly string[] {
  const [first] = args;
  if (first === undefined || Object.hasOwn(COMMANDS, first) || /^(help|-h|--help|-V|--version)$/.test(first))
    return args;
  return /^[a-z]+$/i.test(first) && !existsSync(first) && !existsSync(`${first}.dir`) ? args : ['show', ...args];
}

async function run(args: readonly string[]): Promise<void> {
  const program = new Command('picklekit')
    .description('Look inside Python pickles, convert them and check them. Nothing in a pickle is run.')
    .configureOutput({ outputError: (complaint, write) => write(usageLine(complaint)) })
    .addHelpText('after', EXAMPLES);
  const isKnown = Object.hasOwn(COMMANDS, args[0]);
  if (!isKnown) {
    const { createRequire } = await import('node:module');
    program.version(createRequire(import.meta.url)('../package.json').version);
  }
  for (const name of isKnown ? [args[0]] : Object.keys(COMMANDS)) (await COMMANDS[name]()).define(program);
  await program.parseAsync(args, { from: 'user' });
}

/** An error may bring its own `exitCode`. */
function fail(error: unknown): void {
  process.stderr.write(failureLine(error));
  process.exitCode = (Object(error) as { exitCode?: number }).exitCode ?? 1;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has had enough, as `head` does, is no failure.
  if (error.code !== 'EPIPE') fail(error);
  process.exit();
});
run(withCommand(process.argv.slice(2))).catch(fail);
