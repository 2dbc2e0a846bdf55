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

/** When a process began, which tells it from a later one with the same pid. Empty if it is dead, or off Linux. */
function startTime(pid: number): string {
  const stat = orEmpty(() => fs().readFileSync(`/proc/${pid}/stat`, 'latin1'))
  const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  return state === 'Z' ? '' : (fields[18] ?? '')
}

let pidSpace: string | undefined

/** Names the set of processes whose pids this one can check: one boot of one host, or one container. */
function ownPidSpace(): string {
  if (pidSpace === undefined) {
    const host = orEmpty(() => process.getBuiltinModule('node:os').hostname())
    const boot = orEmpty(() => fs().readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'))
    const namespace = orEmpty(() => fs().readlinkSync('/proc/self/ns/pid'))
    pidSpace = zlib().crc32(`${host} ${boot} ${namespace}`).toString(16)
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

/** A name for one logger, from which others can tell whether its process still runs. */
export function newOwner(): string {
  return [ownPidSpace(), process.pid, startTime(process.pid), crypto.randomUUID().slice(0, 8)].join('-')
}

export function ownerState(owner: string): OwnerState {
  if (owner === NOBODY) return 'gone'
  const [space, pid, started] = owner.split('-')
  if (space !== ownPidSpace()) return 'unknown'
  if (started) return startTime(Number(pid)) === started ? 'running' : 'gone'
  return exists(Number(pid)) ? 'unknown' : 'gone'
}
