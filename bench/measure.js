/**
 * Milliseconds a call, as workloads.py measures CPython: the median wall time of batches.
 * Garbage collection is not forced, so each job pays for its own.
 */
export function measure(job, seconds = 0.3) {
  const warmUpEnd = performance.now() + seconds * 300;
  let calls = 0;
  do {
    job();
    calls++;
  } while (performance.now() < warmUpEnd);
  const batch = Math.max(1, Math.floor((calls * 20) / (seconds * 300)));
  const samples = [];
  const end = performance.now() + seconds * 1000;
  while (samples.length < 3 || performance.now() < end) {
    const start = performance.now();
    for (let i = 0; i < batch; i++) job();
    samples.push((performance.now() - start) / batch);
  }
  return median(samples);
}

/** Takes turns, so that both see the same machine. */
export async function pairedRatio(job, baseline, rounds) {
  const times = [[], []];
  for (let round = 0; round < rounds; round++) {
    for (const [side, run] of [job, baseline].entries()) {
      const start = performance.now();
      await run();
      times[side].push(performance.now() - start);
    }
  }
  return `${(median(times[0]) / median(times[1])).toFixed(2)}×`;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
