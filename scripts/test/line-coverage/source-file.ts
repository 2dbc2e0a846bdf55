import { readFileSync } from 'node:fs'
import type { Profiler } from 'node:inspector'
import { stripTypeScriptTypes } from 'node:module'
import { join } from 'node:path'
import { DENO_ENV } from '../../stack/edge-function.ts'
import { type Statement, statementsOf } from './statements.ts'

export type Runtime = 'node' | 'deno'

export interface LineCoverage {
  /** The lines on which a statement starts. */
  executable: number[]
  /** Those with a statement that never ran, so `if (bad) throw …` is missed until it has thrown. */
  missed: number[]
}

/** V8's ranges nest, and the innermost one around a place has its count. */
function countAt(offset: number, ranges: Profiler.CoverageRange[]): number {
  const around = ranges.filter(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset)
  around.sort((a, b) => b.startOffset - a.startOffset || a.endOffset - b.endOffset || a.count - b.count)
  return around[0]?.count ?? 0
}

/** A TypeScript file, and which of its statements have run in any process. */
export class SourceFile {
  readonly #path: string
  readonly #statements: Statement[]
  readonly #ran = new Set<number>()
  #denoStatements?: Statement[]

  constructor(path: string) {
    this.#path = path
    // Node runs this very text: types become blanks, so lines stay where they are.
    this.#statements = statementsOf(stripTypeScriptTypes(readFileSync(path, 'utf8')))
  }

  add(script: Profiler.ScriptCoverage, runtime: Runtime): void {
    const ranges = script.functions.flatMap((each) => each.ranges)
    const statements = runtime === 'node' ? this.#statements : this.#asDenoRanIt()
    for (const [index, { offset }] of statements.entries()) {
      if (!this.#ran.has(index) && countAt(offset, ranges) > 0) this.#ran.add(index)
    }
  }

  lines(): LineCoverage {
    const linesOf = (statements: Statement[]): number[] => [...new Set(statements.map(({ line }) => line))]
    return {
      executable: linesOf(this.#statements),
      missed: linesOf(this.#statements.filter((_, index) => !this.#ran.has(index))),
    }
  }

  /** Deno prints the code anew, and its cache holds what it ran: the same statements, at other offsets. */
  #asDenoRanIt(): Statement[] {
    const cached = join(DENO_ENV.DENO_DIR, 'gen', 'file', `${this.#path}.js`)
    this.#denoStatements ??= statementsOf(readFileSync(cached, 'utf8'))
    if (this.#denoStatements.length !== this.#statements.length) {
      throw new Error(`${this.#path} has changed since Deno ran it. Measure again.`)
    }
    return this.#denoStatements
  }
}
