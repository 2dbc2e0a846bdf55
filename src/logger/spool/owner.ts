import { IS_DENO } from '../runtime.ts'
import { fs, zlib } from './node.ts'

/** The owner of a file that its logger has let go. */
export const NOBODY = 'free'

export type OwnerState = 'running' | 'gone' | 'unknown'

function orEmpty(read: () => string): string {
  try {
    return read()
  } catch {
    return ''
  }
}

/** When a process or thread began, which tells it from a later one with the same id. Empty if it is dead, or off Linux. */
function startTime(pid: number): string {
  const stat = orEmpty(() => fs().readFileSync(`/proc/${pid}/stat`, 'latin1'))
  const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  return state === 'Z' ? '' : (fields[18] ?? '')
}

function kernelBootId(): string {
  return orEmpty(() => fs().readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'))
}

let boot: string | undefined

/** Names this boot of the machine or, where that cannot be told, this process. */
export function bootId(): string {
  // Deno would stop to ask for permission.
  boot ??= (IS_DENO ? '' : kernelBootId().slice(0, 8)) || Math.random().toString(36).slice(2)
  return boot
}

let pidSpace: string | undefined

/** Names the set of processes whose pids this one can check: one boot of one host, or one container. */
function ownPidSpace(): string {
  if (pidSpace === undefined) {
    const host = orEmpty(() => process.getBuiltinModule('node:os').hostname())
    const namespace = orEmpty(() => fs().readlinkSync('/proc/self/ns/pid'))
    pidSpace = zlib().crc32(`${host} ${kernelBootId()} ${namespace}`).toString(16)
  }
  return pidSpace
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** A name for one logger, from which others can tell whether its thread still runs. */
export function newOwner(): string {
  // Linux numbers threads as it does processes, and the main thread's number is the pid.
  const thread = Number(orEmpty(() => fs().readlinkSync('/proc/thread-self')).split('/')[2])
  const started = thread ? startTime(thread) : ''
  return [ownPidSpace(), started ? thread : process.pid, started, crypto.randomUUID().slice(0, 8)].join('-')
}

export function ownerState(owner: string): OwnerState {
  if (owner === NOBODY) return 'gone'
  const [space, pid, started] = owner.split('-')
  if (space !== ownPidSpace()) return 'unknown'
  if (started) return startTime(Number(pid)) === started ? 'running' : 'gone'
  return exists(Number(pid)) ? 'unknown' : 'gone'
}
