import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { assertNoAdvice } from '../db/advisors.ts'
import { assertNoDrift } from '../db/drift.ts'
import { runPgTap } from '../db/pgtap.ts'
import { withScratchDatabase } from '../db/scratch.ts'
import { assertNoFaults } from '../guardrails/faults.ts'
import { projectFaults } from '../guardrails/project.ts'
import { DENO, DENO_ENV, denoFlags } from '../stack/edge-function.ts'
import { runningStack, type Stack } from '../stack/index.ts'
import { logTail } from '../stack/processes.ts'
import { BIN, functionNames, ROOT } from '../stack/project.ts'
import { logFile } from '../stack/state.ts'
import { dockerStackEnv } from './docker-stack.ts'
import { runInLanes } from './lanes.ts'
import { type Counts, runNodeTests, testFiles } from './node-tests.ts'
import { withOwnStack } from './own-stack.ts'
import { installMissingTools } from './system-tools.ts'

/** Where the end-to-end tests run, if not on a stack of their own. */
export interface Target {
  dir?: string
  docker?: boolean
}

/** A step gives its counts, or is one check that passes by not throwing. */
type Step = (target: Target) => Promise<Counts> | Promise<void>

async function command(program: string, args: string[], env: Record<string, string> = {}): Promise<void> {
  const { status, error } = spawnSync(program, args, {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: 'inherit',
  })
  if (status !== 0) throw error ?? new Error(`${program} exited with ${status}`)
}

async function checkFunctions(): Promise<void> {
  for (const name of functionNames(ROOT)) {
    const folder = join(ROOT, 'supabase', 'functions', name)
    await command(DENO, ['check', ...denoFlags(folder), join(folder, 'index.ts')], DENO_ENV)
  }
}

function showLogs(stack: Stack): void {
  for (const name of functionNames(ROOT)) {
    console.log(`\nThe end of the log of "${name}":\n${logTail(logFile(stack.dir, name))}`)
  }
}

async function runOnStack(files: string[], sideBySide: boolean, target: Target): Promise<Counts> {
  if (target.docker) {
    Object.assign(process.env, await dockerStackEnv())
    return runNodeTests(files, sideBySide)
  }
  const runOn = async (stack: Stack): Promise<Counts> => {
    process.env.REVIEWOPS_STACK_DIR = stack.dir
    const counts = await runNodeTests(files, sideBySide)
    if (counts.failed > 0) showLogs(stack)
    return counts
  }
  if (target.dir) return runOn(runningStack(target.dir))
  return sideBySide ? withOwnStack(runOn, { pooled: true }) : runInLanes(files, showLogs)
}

export const STEPS: Record<string, Step> = {
  lint: () => command(join(BIN, 'biome'), ['check', '--error-on-warnings', '.']),
  types: () => command(join(BIN, 'tsc'), []),
  deno: checkFunctions,
  drift: () => assertNoDrift(ROOT),
  guardrails: async () => assertNoFaults(await projectFaults()),
  advisors: () => withScratchDatabase('migrations', (url) => assertNoAdvice(url, ROOT)),
  pgtap: () => withScratchDatabase('seeded', (url) => runPgTap(url, ROOT)),
  unit: () => {
    installMissingTools()
    return runNodeTests(testFiles('{src,scripts,supabase,monitoring}/**/*.test.ts'), true)
  },
  e2e: (target) => {
    installMissingTools()
    return runOnStack(testFiles('tests/**/*.test.ts', ['tests/exclusive/**']), true, target)
  },
  exclusive: async (target) => {
    if (target.docker)
      throw new Error('These tests crash and reconfigure a stack, so they cannot use --docker.')
    installMissingTools()
    return runOnStack(testFiles('tests/exclusive/**/*.test.ts'), false, target)
  },
}
