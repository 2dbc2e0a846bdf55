import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { Command } from 'commander'
import { ROOT } from '../../stack/project.ts'
import { recordCoverage } from './record.ts'
import { REQUIRED_PERCENT, reportCoverage } from './report.ts'

const DIR = join(ROOT, 'coverage')
const PARTS = ['src/logger', 'src/client', 'supabase/functions']

const program = new Command('npm run coverage --')
  .description(`Line coverage of the logger, client and functions. It fails under ${REQUIRED_PERCENT}%.`)
  .option('--report', 'print the last run again, without running the tests')
  .parse()

let failed = 0
if (program.opts().report) {
  if (!existsSync(DIR)) program.error('There is no last run. Leave out --report.')
} else {
  rmSync(DIR, { recursive: true, force: true })
  mkdirSync(DIR)
  for (const counts of await recordCoverage(DIR)) failed += counts.failed
}

const verdicts = PARTS.map((part) => {
  const { table, isEnough } = reportCoverage(DIR, join(ROOT, part))
  console.log(`\n${isEnough ? '✔' : '✖'} ${part}\n${table}`)
  return isEnough
})
if (failed > 0) console.log(`✖ ${failed} of the tests failed`)
process.exitCode = verdicts.every(Boolean) && failed === 0 ? 0 : 1
