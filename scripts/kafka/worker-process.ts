import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import type { Stack } from '../stack/index.ts'
import { ROOT } from '../stack/project.ts'

export interface WorkerProcess {
  child: ChildProcess
  /** It has said that it is at work, or why it is not. */
  started: Promise<unknown>
  ended: Promise<{ code: number | null; stdout: string; stderr: string }>
}

/** Starts `reviewops kafka <args>` against a stack. */
export function startWorker(stack: Stack, args: string[], env: Record<string, string> = {}): WorkerProcess {
  const child = spawn(process.execPath, [join(ROOT, 'bin/reviewops.js'), 'kafka', ...args], {
    env: { ...process.env, SUPABASE_URL: stack.url, SUPABASE_SECRET_KEY: stack.secretKey, ...env },
  })
  const started = once(child.stderr, 'readable')
  const parts = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)])
  return { child, started, ended: parts.then(([[code], stdout, stderr]) => ({ code, stdout, stderr })) }
}

/** Runs it until nothing waits, and gives its totals. */
export async function runWorker(
  stack: Stack,
  args: string[],
  env?: Record<string, string>,
): Promise<Record<string, number>> {
  const { code, stdout, stderr } = await startWorker(stack, [...args, '--until-idle', '--json'], env).ended
  if (code !== 0) throw new Error(`kafka ${args[0]} ended with ${code}: ${stderr}`)
  return JSON.parse(stdout)
}
