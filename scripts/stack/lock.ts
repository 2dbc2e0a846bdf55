import { mkdirSync, readlinkSync, symlinkSync, unlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isAlive, markProcess } from './processes.ts'

/** The lock is a symbolic link, which appears together with its content: who holds it. */
function tryLock(path: string): boolean {
  try {
    symlinkSync(JSON.stringify(markProcess(process.pid)), path)
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
  try {
    if (!isAlive(JSON.parse(readlinkSync(path)))) unlinkSync(path)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
  }
  return false
}

/** Lets one process at a time do the work that `path` stands for. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(dirname(path), { recursive: true })
  while (!tryLock(path)) await sleep(100)
  try {
    return await work()
  } finally {
    unlinkSync(path)
  }
}
