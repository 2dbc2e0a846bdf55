import { Argument, Command } from 'commander'
import { type Counts, failures } from './node-tests.ts'
import { STEPS, type Target } from './steps.ts'

const program = new Command('npm test --')
  .description('Every check and test, or only the steps named')
  .addArgument(new Argument('[steps...]', 'the steps to run').choices(Object.keys(STEPS)))
  .option('--dir <folder>', 'run the end-to-end tests on the stack that is running there')
  .option('--docker', 'run the end-to-end tests on the stack of `supabase start`')
  .parse()

function describe({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed${skipped ? `, ${skipped} skipped` : ''}`
}

const total = { passed: 0, failed: 0 }
const summary: string[] = []

for (const [name, step] of Object.entries(STEPS)) {
  if (program.args.length > 0 && !program.args.includes(name)) continue
  console.log(`\n━━ ${name}`)
  const started = performance.now()
  let counts: Counts
  try {
    counts = (await step(program.opts<Target>())) ?? { passed: 1, failed: 0 }
  } catch (error) {
    console.error((error as Error).message)
    counts = { passed: 0, failed: 1 }
  }
  total.passed += counts.passed
  total.failed += counts.failed
  const seconds = ((performance.now() - started) / 1000).toFixed(1)
  summary.push(`${counts.failed ? '✖' : '✔'} ${name.padEnd(10)} ${describe(counts)} (${seconds} s)`)
}

for (const failure of failures) console.log(`\n${failure}`)
console.log(`\n${summary.join('\n')}\n\n${describe(total)}`)
process.exitCode = total.failed > 0 ? 1 : 0
