import { type ChildProcess, spawn } from 'node:child_process'
import { appendFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { endChild, logTail } from './processes.ts'
import { ROOT } from './project.ts'

/** The newest Deno, which checks types and counts coverage. */
export const DENO = join(ROOT, 'node_modules', 'deno', 'deno')
export const DENO_ENV = { DENO_DIR: join(ROOT, '.cache', 'deno'), DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' }

/**
 * Makes Deno follow the function's imports and take npm packages from our node_modules. deno.json is
 * given as an import map because, as a config file, it would make Deno look for node_modules beside it.
 */
export function denoFlags(folder: string): string[] {
  const imports = join(folder, 'deno.json')
  const importMap = existsSync(imports) ? [`--import-map=${imports}`] : []
  return ['--node-modules-dir=manual', '--no-lock', '--no-config', ...importMap]
}

export interface EdgeFunctionOptions {
  deno: string
  folder: string
  port: number
  env: Record<string, string>
  logFile: string
}

/** One function in its own Deno process, started again if it dies. */
export class EdgeFunction {
  readonly port: number
  isUp = false
  /** Why the last start failed. Such a function waits for a reload instead of looping. */
  bootError?: string
  readonly #options: EdgeFunctionOptions
  #child?: ChildProcess

  constructor(options: EdgeFunctionOptions) {
    this.#options = options
    this.port = options.port
  }

  get pid(): number | undefined {
    return this.#child?.pid
  }

  /** Resolves when the function listens or has failed to. */
  start(): Promise<void> {
    const child = this.#spawn()
    this.#child = child
    return new Promise((resolve) => {
      let listened = false
      child.stdout?.on('data', (chunk: Buffer) => {
        if (listened || !/^listening$/m.test(chunk.toString())) return
        listened = true
        this.isUp = this.#child === child
        resolve()
      })
      child.once('error', (error) => appendFileSync(this.#options.logFile, `${error.message}\n`))
      child.once('close', (_code, signal) => {
        if (this.#child !== child) return resolve()
        this.isUp = false
        this.#child = undefined
        if (listened || signal === 'SIGKILL') return resolve(this.start())
        this.bootError = logTail(this.#options.logFile)
        resolve()
      })
    })
  }

  async stop(): Promise<void> {
    const child = this.#child
    this.#child = undefined
    this.isUp = false
    if (child) await endChild(child, () => child.stdin?.end(), 5000)
  }

  #spawn(): ChildProcess {
    const { deno, folder, port, env, logFile } = this.#options
    const args = [
      ...['run', ...denoFlags(folder), '--no-prompt'],
      ...['--allow-net', '--allow-env', '--allow-read', '--allow-sys'],
      // Hosted gives a function 256 MB.
      '--v8-flags=--max-old-space-size=256',
      join(import.meta.dirname, 'serve-function.js'),
      ...[pathToFileURL(join(folder, 'index.ts')).href, String(port)],
    ]
    // Of the shell's variables a function gets only this one, which lets a coverage run reach it.
    const { DENO_COVERAGE_DIR } = process.env
    const child = spawn(deno, args, { cwd: ROOT, env: { ...DENO_ENV, DENO_COVERAGE_DIR, ...env } })
    for (const output of [child.stdout, child.stderr]) {
      output.on('data', (chunk) => appendFileSync(logFile, chunk))
    }
    // Closing the stdin of a process that has just died is no fault.
    child.stdin.on('error', () => {})
    return child
  }
}
