import { join } from 'node:path'
import { functionSettings } from '../../src/cli/deploy/function-settings.ts'
import { edgeDeno } from '../programs/deno.js'
import { DENO, EdgeFunction } from './edge-function.ts'
import { BLOCK_SIZE } from './ports.ts'
import { functionNames, readLocalSettings } from './project.ts'
import { logFile } from './state.ts'

const MAX_FUNCTIONS = BLOCK_SIZE - 2

export interface EdgeRuntimeOptions {
  dir: string
  project: string
  firstPort: number
  /** What hosted provides to every function, with this stack's overrides. */
  env: Record<string, string>
  /** The database's settings, as hosted and `deploy` give them. */
  database: () => { SUPABASE_DB_URL: string; REVIEWOPS_DB_URL: string }
}

/** Every function in supabase/functions. */
export class EdgeRuntime {
  readonly functions = new Map<string, EdgeFunction>()
  readonly #options: EdgeRuntimeOptions

  constructor(options: EdgeRuntimeOptions) {
    this.#options = options
  }

  /** Starts the functions afresh, from the code and the .env.local that are on disk now. */
  async restart(overrides: Record<string, string> = {}): Promise<void> {
    const { dir, project, firstPort } = this.#options
    const names = functionNames(project)
    if (names.length > MAX_FUNCTIONS) {
      throw new Error(`The local stack has ports for ${MAX_FUNCTIONS} functions, and found ${names.length}.`)
    }
    const settings = { ...functionSettings(readLocalSettings()), ...this.#options.env, ...overrides }
    // Our REVIEWOPS_DB_URL would hide a SUPABASE_DB_URL that was set on purpose.
    const env = { ...(settings.SUPABASE_DB_URL ? {} : this.#options.database()), ...settings }
    const deno = process.env.DENO_COVERAGE_DIR ? DENO : await edgeDeno()
    await this.stop()
    this.functions.clear()
    for (const [index, name] of names.entries()) {
      const folder = join(project, 'supabase', 'functions', name)
      const options = { deno, folder, port: firstPort + index, env, logFile: logFile(dir, name) }
      this.functions.set(name, new EdgeFunction(options))
    }
    await Promise.all([...this.functions.values()].map((edgeFunction) => edgeFunction.start()))
  }

  async stop(): Promise<void> {
    await Promise.all([...this.functions.values()].map((edgeFunction) => edgeFunction.stop()))
  }
}
