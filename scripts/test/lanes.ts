import { writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import type { Stack } from '../stack/index.ts'
import { type Counts, runNodeTests } from './node-tests.ts'
import { withOwnStack } from './own-stack.ts'

const MAX_LANES = 3

/** Runs files that each need a stack to themselves, on a few stacks at once. A file's output comes when it ends. */
export async function runInLanes(files: string[], onFailure: (stack: Stack) => void): Promise<Counts> {
  const waiting = [...files]
  const total = { passed: 0, failed: 0, skipped: 0 }
  // It would win over each lane's file.
  delete process.env.REVIEWOPS_STACK_DIR

  const runLane = async (stack: Stack): Promise<void> => {
    const envFile = join(stack.dir, 'test.env')
    writeFileSync(envFile, `REVIEWOPS_STACK_DIR="${stack.dir}"\n`)
    for (let file = waiting.shift(); file; file = waiting.shift()) {
      const output: string[] = []
      const options = { execArgv: [`--env-file=${envFile}`], write: (text: string) => output.push(text) }
      const { passed, failed, skipped = 0 } = await runNodeTests([file], false, options)
      process.stdout.write(
        output.join('').replace(/^ℹ (tests|suites|pass|fail|cancelled|skipped|todo) \d+\n/gm, ''),
      )
      if (failed > 0) onFailure(stack)
      total.passed += passed
      total.failed += failed
      total.skipped += skipped
    }
  }
  const lanes = Math.min(availableParallelism(), MAX_LANES, files.length)
  // The tests that crash Postgres need the functions to notice, and a pooler would hide it.
  await Promise.all(Array.from({ length: lanes }, () => withOwnStack(runLane, { pooled: false })))
  return total
}
