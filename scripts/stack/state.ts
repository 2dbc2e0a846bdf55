import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ProcessMark } from './processes.ts'

const VERSION = 1

/** What a stack's folder remembers, in stack.json. */
export interface StackState {
  version: number
  port?: number
  jwtSecret: string
  /** Lets whoever can read this file control the supervisor. */
  controlToken: string
  /** False until the first reset has succeeded, so that a failed one is done again. */
  initialized: boolean
  supervisor?: ProcessMark
  postgres?: ProcessMark
  pooler?: ProcessMark
}

export function readState(dir: string): StackState | undefined {
  const path = join(dir, 'stack.json')
  if (!existsSync(path)) return undefined
  const state: StackState = JSON.parse(readFileSync(path, 'utf8'))
  if (state.version !== VERSION) throw new Error(`${path} is not from this version of the stack.`)
  return state
}

export function updateState(dir: string, change: Partial<StackState>): StackState {
  const state = { ...(readState(dir) ?? newState(dir)), ...change }
  const draft = join(dir, `stack.json.${process.pid}`)
  writeFileSync(draft, JSON.stringify(state, null, 2), { mode: 0o600 })
  renameSync(draft, join(dir, 'stack.json'))
  return state
}

function newState(dir: string): StackState {
  // A reset deletes these two, so they must never be someone else's.
  const foreign = ['postgres', 'storage'].find((name) => existsSync(join(dir, name)))
  if (foreign) throw new Error(`${dir} holds a "${foreign}" that no stack made. Choose another --dir.`)
  mkdirSync(dir, { recursive: true })
  return {
    version: VERSION,
    jwtSecret: randomBytes(32).toString('hex'),
    controlToken: randomBytes(16).toString('hex'),
    initialized: false,
  }
}

export function logFile(dir: string, name: string): string {
  mkdirSync(join(dir, 'logs'), { recursive: true })
  return join(dir, 'logs', `${name}.log`)
}
