/** Arguments for Node by which the CLI takes its output streams for terminals. Each look at the clock takes a second. */
export const ON_A_TERMINAL = [
  '--import',
  `data:text/javascript,${encodeURIComponent(`
    process.stdout.isTTY = process.stderr.isTTY = true;
    let now = 0;
    Date.now = () => (now += 1000);
  `)}`,
];

/** An environment that leaves colour to the terminal. */
export const PLAIN = { NO_COLOR: '', FORCE_COLOR: '', TERM: 'xterm' };
