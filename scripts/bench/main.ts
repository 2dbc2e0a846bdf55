import { existsSync, readdirSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { join } from 'node:path'
import { Argument, Command } from 'commander'
import { assertNonProduction } from '../../src/cli/environment/label.ts'
import { parseCount } from '../../src/cli/terminal/options.ts'
import type { Stack } from '../stack/index.ts'
import { withOwnStack } from '../test/own-stack.ts'
import type { BenchOptions, BenchResult } from './benchmark.ts'

/** What runs when no name is given. The others take minutes, or install more. */
const HEADLINE = ['ingest', 'logger', 'reports']

const names = readdirSync(import.meta.dirname).filter((name) =>
  existsSync(join(import.meta.dirname, name, 'index.ts')),
)

/** A benchmark only ever gets a new stack on loopback, so it cannot touch anyone's data. */
async function runBenchmark(
  name: string,
  options: Pick<BenchOptions, 'rows' | 'cases' | 'seconds'>,
): Promise<BenchResult> {
  const { run }: { run(options: BenchOptions): Promise<BenchResult> } = await import(`./${name}/index.ts`)
  const finished = Promise.withResolvers<void>()
  const removals: Promise<void>[] = []
  const stack = (): Promise<Stack> => {
    const { promise, resolve, reject } = Promise.withResolvers<Stack>()
    const lend = async (started: Stack): Promise<void> => {
      await assertNonProduction(started, 'run a benchmark')
      resolve(started)
      await finished.promise
    }
    removals.push(withOwnStack(lend).catch(reject))
    return promise
  }
  try {
    return await run({ ...options, stack, progress: (line) => console.error(`${name}: ${line}`) })
  } finally {
    finished.resolve()
    await Promise.all(removals)
  }
}

await new Command('npm run bench --')
  .addArgument(new Argument('[name]', `${HEADLINE.join(', ')} by default`).choices(names))
  .option('--rows <count>', 'how many entries to use', parseCount)
  .option('--cases <file>', 'why: score these labelled incidents instead')
  .option('--seconds <count>', 'steady: how long the load lasts', parseCount)
  .option('--json', 'end with the figures as one line of JSON')
  .action(
    async (
      name: string | undefined,
      { json, ...options }: { rows?: number; cases?: string; seconds?: number; json?: boolean },
    ) => {
      const figures: Record<string, unknown> = {}
      for (const each of name ? [name] : HEADLINE) {
        const result = await runBenchmark(each, options)
        const ratios = Object.entries(result).filter(([key]) => /^vs|Vs/.test(key))
        Object.assign(figures, name ? result : { ...Object.fromEntries(ratios), [each]: result })
      }
      figures.hardware = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`
      console.log(JSON.stringify(figures, null, json ? undefined : 2))
    },
  )
  .parseAsync()
