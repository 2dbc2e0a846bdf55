import { type ChildProcess, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'

/** A pid with its start time, so that a pid that the system has reused is never signalled. */
export interface ProcessMark {
  pid: number
  started: string
}

function startTime(pid: number): string {
  if (process.platform !== 'linux') {
    return spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim()
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8')
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    // A process shows as a zombie once its first thread has ended, and holds its ports until the last has.
    const hasEnded = fields[0] === 'Z' && Number(fields[17]) <= 1
    return hasEnded ? '' : (fields[19] ?? '')
  } catch {
    return ''
  }
}

export function markProcess(pid: number): ProcessMark {
  return { pid, started: startTime(pid) }
}

export function isAlive({ pid, started }: ProcessMark): boolean {
  return started !== '' && startTime(pid) === started
}

/** Ends a process that need not be our child: with the given signal first, by force after a while. */
export async function endProcess(mark: ProcessMark, signal: NodeJS.Signals): Promise<void> {
  for (const next of [signal, 'SIGKILL']) {
    if (!isAlive(mark)) return
    try {
      process.kill(mark.pid, next)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
    }
    const deadline = Date.now() + 60_000
    while (isAlive(mark) && Date.now() < deadline) await sleep(20)
  }
}

export function hasExited(child: ChildProcess): boolean {
  return child.pid === undefined || child.exitCode !== null || child.signalCode !== null
}

/** Asks a child to end, and kills it when it has not after `patienceMs`. */
export async function endChild(child: ChildProcess, ask: () => void, patienceMs: number): Promise<void> {
  if (hasExited(child)) return
  const exited = once(child, 'exit')
  const timer = setTimeout(() => child.kill('SIGKILL'), patienceMs)
  ask()
  await exited
  clearTimeout(timer)
}

/** The end of a log file, to explain why its process failed. */
export function logTail(path: string): string {
  return existsSync(path) ? readFileSync(path, 'utf8').trimEnd().split('\n').slice(-12).join('\n') : ''
}
