import { readdirSync, readFileSync } from 'node:fs'
import type { Profiler } from 'node:inspector'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type LineCoverage, type Runtime, SourceFile } from './source-file.ts'

/** Node writes a file for each process, and Deno one for each module. */
function readCounts(path: string): { runtime: Runtime; scripts: Profiler.ScriptCoverage[] } {
  try {
    const counts = JSON.parse(readFileSync(path, 'utf8'))
    return counts.result
      ? { runtime: 'node', scripts: counts.result }
      : { runtime: 'deno', scripts: [counts] }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
    // A test killed the process as it wrote.
    return { runtime: 'node', scripts: [] }
  }
}

/** The lines of each of `paths`, loaded or not, by all the counts in `dir`. */
export function mergeCoverage(dir: string, paths: string[]): Map<string, LineCoverage> {
  const files = paths.map((path) => ({ path, source: new SourceFile(path) }))
  const byUrl = new Map(files.map(({ path, source }) => [pathToFileURL(path).href, source]))
  for (const name of readdirSync(dir).filter((each) => each.endsWith('.json'))) {
    const { runtime, scripts } = readCounts(join(dir, name))
    for (const script of scripts) byUrl.get(script.url)?.add(script, runtime)
  }
  return new Map(files.map(({ path, source }) => [path, source.lines()]))
}
