import { type Counts, runNodeTests, testFiles } from '../node-tests.ts'
import { withOwnStack } from '../own-stack.ts'
import { installMissingTools } from '../system-tools.ts'

/** Tests of the tooling, which are slow and add nothing to these figures. */
const UNRELATED = ['tests/**/{console,db,deploy,docs,github,guardrails,package,stack}/**']

/** Runs the tests, while every Node and Deno process that they start leaves V8's counts in `dir`. */
export async function recordCoverage(dir: string): Promise<Counts[]> {
  installMissingTools()
  process.env.DENO_COVERAGE_DIR = dir
  return withOwnStack(async (stack) => {
    process.env.NODE_V8_COVERAGE = dir
    process.env.REVIEWOPS_STACK_DIR = stack.dir
    const shared = testFiles('{src/{logger,client},supabase,tests}/**/*.test.ts', [
      ...UNRELATED,
      'tests/exclusive/**',
    ])
    const counts = [await runNodeTests(shared, true)]
    for (const file of testFiles('tests/exclusive/**/*.test.ts', UNRELATED)) {
      // Deno writes its counts on a clean exit, and the next file may kill the functions.
      await stack.restartFunctions()
      counts.push(await runNodeTests([file], false))
    }
    return counts
  })
}
