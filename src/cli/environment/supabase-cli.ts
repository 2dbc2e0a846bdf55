import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'

export interface SupabaseCliOptions {
  /** The folder that holds `supabase/`. */
  project: string
  env?: Record<string, string>
  signal?: AbortSignal
}

/** Runs the Supabase CLI and returns its stdout. A failure throws with what the CLI printed. */
export function supabaseCli(args: string[], options: SupabaseCliOptions): Promise<string> {
  const installed = join(options.project, 'node_modules', '.bin', 'supabase')
  const command = existsSync(installed) ? installed : 'supabase'
  const child = spawn(command, [...args, '--workdir', options.project, '--agent', 'no'], {
    env: {
      ...process.env,
      DO_NOT_TRACK: '1',
      SUPABASE_NO_UPDATE_NOTIFIER: '1',
      NO_COLOR: '1',
      ...options.env,
    },
    stdio: ['ignore', 'pipe', 'pipe'],
    signal: options.signal,
  })
  let stdout = ''
  let stderr = ''
  child.stdout.setEncoding('utf8').on('data', (text) => {
    stdout += text
  })
  child.stderr.setEncoding('utf8').on('data', (text) => {
    stderr += text
  })
  return new Promise((resolve, reject) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      const missing = 'The Supabase CLI is not installed. Run: npm install --save-dev supabase'
      reject(error.code === 'ENOENT' ? new Error(missing) : error)
    })
    child.on('close', (code) => {
      if (code === 0) return resolve(stdout)
      // Only the subcommand is named: the other arguments can hold a password.
      reject(new Error(`supabase ${args.slice(0, 2).join(' ')} failed:\n${stderr}${stdout}`.trimEnd()))
    })
  })
}
