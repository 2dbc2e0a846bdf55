import { globSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { run } from 'node:test'
import { spec } from 'node:test/reporters'
import { inspect } from 'node:util'
import { onInterrupt } from '../db/interrupt.ts'
import { ROOT } from '../stack/project.ts'

/** Only there to end a file that hangs. */
const FILE_TIMEOUT_MS = 15 * 60_000

export interface Counts {
  passed: number
  failed: number
  skipped?: number
}

/** Each test that has failed in this run, with its cause. */
export const failures: string[] = []

export function testFiles(pattern: string, exclude: string[] = []): string[] {
  return globSync(pattern, { cwd: ROOT, exclude })
    .sort()
    .map((path) => join(ROOT, path))
}

interface RunOptions {
  execArgv?: string[]
  write?: (text: string) => unknown
}

/** Runs node:test files, each in a process of its own. */
export async function runNodeTests(
  files: string[],
  sideBySide: boolean,
  { execArgv, write = (text) => process.stdout.write(text) }: RunOptions = {},
): Promise<Counts> {
  const counts = { passed: 0, failed: 0, skipped: 0 }
  if (files.length === 0) return counts
  const interruption = new AbortController()
  const forget = onInterrupt(async () => interruption.abort())
  const concurrency = sideBySide ? Math.min(availableParallelism(), 4) : 1
  const events = run({
    files,
    concurrency,
    execArgv,
    cwd: ROOT,
    timeout: FILE_TIMEOUT_MS,
    signal: interruption.signal,
  })
  events.on('test:fail', ({ name, details: { error } }) => {
    if ('failureType' in error && error.failureType === 'subtestsFailed') return
    failures.push(`✖ ${name}\n${inspect(error.cause ?? error).slice(0, 1500)}`)
  })
  events.on('test:summary', (summary) => {
    if (summary.file !== undefined) return
    const { tests, passed, skipped, todo } = summary.counts
    // A suite's hook can fail without failing any one test.
    const failed = Math.max(tests - passed - skipped - todo, summary.success ? 0 : 1)
    Object.assign(counts, { passed, failed, skipped })
  })
  for await (const text of events.compose(new spec())) write(String(text))
  forget()
  return counts
}
