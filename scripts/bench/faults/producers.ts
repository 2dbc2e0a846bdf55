import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ByteWriter } from '../../../src/logger/byte-writer.ts'
import { listSegments } from '../../../src/logger/spool/folder.ts'
import { writeRecord } from '../../../src/logger/spool/records.ts'
import { hasExited } from '../../stack/processes.ts'
import type { Assignment } from './producer.ts'

type Share = Omit<Assignment, 'name' | 'from' | 'receipts'>

/** The entries that one process of a producer is known to have logged: numbers `from` up to `to`. */
export interface Attempt {
  name: string
  from: number
  to: number
}

/** A scraper that is started again after each kill, and goes on from its last receipt. */
export class Producer {
  readonly #name: string
  readonly #share: Share
  readonly #receipts: string
  readonly #starts: number[] = []
  #process: ChildProcess | undefined

  constructor(name: string, dir: string, share: Share) {
    this.#name = name
    this.#share = share
    this.#receipts = join(dir, `${name}.receipts`)
    writeFileSync(this.#receipts, '')
  }

  get logged(): number {
    return statSync(this.#receipts).size
  }

  get isRunning(): boolean {
    return this.#process !== undefined && !hasExited(this.#process)
  }

  /** Whether this process has logged anything yet, so that a kill would have something to lose. */
  get isUnderWay(): boolean {
    return this.isRunning && this.logged > (this.#starts.at(-1) ?? 0)
  }

  get attempts(): Attempt[] {
    return this.#starts.map((from, attempt) => ({
      name: `${this.#name}.${attempt}`,
      from,
      to: this.#starts[attempt + 1] ?? this.#share.total,
    }))
  }

  start(): void {
    const attempt = this.#starts.push(this.logged) - 1
    const own = { name: `${this.#name}.${attempt}`, from: this.logged, receipts: this.#receipts }
    this.#process = fork(join(import.meta.dirname, 'producer.ts'), { execArgv: [] })
    this.#process.send({
      ...this.#share,
      ...own,
      seed: this.#share.seed * 1000 + attempt,
    } satisfies Assignment)
  }

  async kill(): Promise<void> {
    if (!this.#process || !this.isRunning) return
    const exited = once(this.#process, 'exit')
    this.#process.kill('SIGKILL')
    await exited
  }

  /**
   * Kills it as if in the middle of a write: its newest spool file ends in part of a record.
   * False if it had no file. It is stopped first, as others take a dead process's files at once.
   */
  async killMidWrite(share: number): Promise<boolean> {
    const pid = this.#process?.pid
    this.#process?.kill('SIGSTOP')
    const file = listSegments(this.#share.spoolDir).findLast(
      ({ owner }) => owner.split('-')[1] === String(pid),
    )
    const record = new ByteWriter()
    writeRecord(
      record,
      Buffer.from(JSON.stringify({ accountId: this.#share.accountIds[0], resourceId: 'torn' })),
    )
    if (file) appendFileSync(file.path, record.bytes.subarray(0, 2 + Math.floor(share * (record.size - 4))))
    await this.kill()
    return file !== undefined
  }
}
