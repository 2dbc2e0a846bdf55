import { join, relative } from 'node:path'
import { ROOT } from '../../stack/project.ts'
import { testFiles } from '../node-tests.ts'
import { mergeCoverage } from './merge.ts'

export const REQUIRED_PERCENT = 95

const PARTS = { logger: 'src/logger', client: 'src/client', functions: 'supabase/functions' }

/** Prints the missed lines and a figure for each part, and says whether every part has enough. */
export function reportCoverage(dir: string): boolean {
  const sources = testFiles(`{${Object.values(PARTS)}}/**/*.ts`, ['**/*.test.ts', '**/*.types.ts'])
  const files = [...mergeCoverage(dir, sources)]
  console.log('\nLines with a statement that never ran:')
  for (const [path, { missed }] of files) {
    if (missed.length > 0) console.log(`  ${relative(ROOT, path)}: ${missed.join(', ')}`)
  }
  console.log()
  const verdicts = Object.entries(PARTS).map(([name, folder]) => {
    const own = files.filter(([path]) => path.startsWith(join(ROOT, folder, '/'))).map(([, lines]) => lines)
    const total = own.flatMap(({ executable }) => executable).length
    const covered = total - own.flatMap(({ missed }) => missed).length
    const percent = Math.floor((covered / total) * 1000) / 10
    const isEnough = percent >= REQUIRED_PERCENT
    console.log(
      `${isEnough ? '✔' : '✖'} ${name.padEnd(10)} ${percent.toFixed(1)}% (${covered} of ${total} lines)`,
    )
    return isEnough
  })
  return verdicts.every(Boolean)
}
