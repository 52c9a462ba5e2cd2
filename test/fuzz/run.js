// The long run: `npm run fuzz -- --minutes 30 --seed 1`. `--samples FOLDER` adds files to damage.
// Each finding is saved in .cache/fuzz/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { checkAnyInput, comparisonWithPython } from './checks.js';
import { generate, mutate, randomFrom, samplesIn, validFiles } from './inputs.js';
import { checkOutputs } from './outputs.js';

const SLOW_SECONDS = 5;
const options = {
  minutes: { type: 'string', default: '30' },
  samples: { type: 'string' },
  seed: { type: 'string', default: String(Date.now() % 1e9) },
};
const { minutes, samples, seed: firstSeed } = parseArgs({ options }).values;

const files = [...validFiles(), ...(samples ? samplesIn(samples) : [])];
const compare = await comparisonWithPython();
const findings = new Map();
const end = Date.now() + Number(minutes) * 60_000;
let seed = Number(firstSeed);
mkdirSync('.cache/fuzz', { recursive: true });

for (; Date.now() < end; seed++) {
  const random = randomFrom(seed);
  const kind = seed % 5;
  const data = kind < 3 ? mutate(random, files) : generate(random, { withCalls: kind === 3 });
  const start = Date.now();
  try {
    await checkAnyInput(data, random);
    await checkOutputs(data, random);
    if (kind === 4) await compare(data);
    if (Date.now() - start > SLOW_SECONDS * 1000) throw new Error(`it took more than ${SLOW_SECONDS} s`);
  } catch (error) {
    const signature = String(error).split('\n')[0].replace(/\d+/g, 'N');
    findings.set(signature, (findings.get(signature) ?? 0) + 1);
    if (findings.get(signature) > 3) continue;
    writeFileSync(`.cache/fuzz/${seed}.bin`, data);
    console.log(`seed ${seed}: ${(error.cause ?? error).stack.slice(0, 900)}\n`);
  }
}
console.log(`${seed - firstSeed} inputs from seed ${firstSeed} in ${minutes} minutes; findings:`, findings);
process.exitCode = findings.size > 0 ? 1 : 0;
