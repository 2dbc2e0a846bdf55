import { fork } from 'node:child_process'
import { closeSync, openSync } from 'node:fs'
import { join } from 'node:path'
import { logTail, markProcess } from './processes.ts'
import { logFile, updateState } from './state.ts'

export interface Launch {
  dir: string
  project: string
  port: number
  env: Record<string, string>
  migrate: boolean
  seed: boolean
  reset: boolean
  realtime: boolean
  pooled: boolean
  timers: boolean
  detached: boolean
}

export interface LaunchResult {
  error?: string
}

/** Starts a supervisor. Resolves when its stack is ready, or rejects once nothing of it is left. */
export function launchSupervisor(launch: Launch): Promise<void> {
  // This can refuse the folder, so it comes before there is a process to leave behind.
  updateState(launch.dir, { port: launch.port })
  const logPath = logFile(launch.dir, 'supervisor')
  const log = openSync(logPath, 'a')
  // In a process group of its own, so that Ctrl-C reaches the caller alone and the stack stops in order.
  const child = fork(join(import.meta.dirname, 'supervisor.ts'), {
    detached: true,
    execArgv: [],
    stdio: ['ignore', log, log, 'ipc'],
  })
  closeSync(log)
  if (child.pid) updateState(launch.dir, { supervisor: markProcess(child.pid) })
  child.send(launch)
  return new Promise((resolve, reject) => {
    let failure: string | undefined
    child.once('error', reject)
    child.once('close', () => reject(new Error(failure ?? `The stack did not start:\n${logTail(logPath)}`)))
    child.once('message', (result: LaunchResult) => {
      failure = result.error
      if (failure !== undefined) return
      // The channel stays open but does not hold the caller: its closing tells the supervisor that we are gone.
      child.channel?.unref()
      child.unref()
      resolve()
    })
  })
}
