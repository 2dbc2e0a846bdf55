import { randomInt } from 'node:crypto'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

export const HOST = '127.0.0.1'

/** A stack uses its first port for the gateway, the next for Postgres and the rest for functions. */
export const BLOCK_SIZE = 10
/** The pooler has the last, unless a function needs it. */
export const POOLER_OFFSET = BLOCK_SIZE - 1

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer()
    server.once('error', () => resolve(false))
    server.listen(port, HOST, () => server.close(() => resolve(true)))
  })
}

export async function firstTaken(first: number, count: number): Promise<number | undefined> {
  for (let port = first; port < first + count; port++) {
    if (!(await isFree(port))) return port
  }
  return undefined
}

/** Waits a little for a port, because the functions of a supervisor that was killed end just after it. */
export async function assertBlockFree(first: number): Promise<void> {
  let taken = await firstTaken(first, BLOCK_SIZE)
  for (let attempt = 0; taken !== undefined && attempt < 30; attempt++) {
    await sleep(100)
    taken = await firstTaken(first, BLOCK_SIZE)
  }
  if (taken === undefined) return
  throw new Error(
    `Port ${taken} is taken, and the stack needs ${first} to ${first + BLOCK_SIZE - 1}. ` +
      'Stop what listens there, or choose other ports with --port.',
  )
}

/** Looks below 32768, where the system never puts the local end of an outgoing connection. */
export async function findFreeBlock(): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const first = randomInt(2500, 3270) * BLOCK_SIZE
    if ((await firstTaken(first, BLOCK_SIZE)) === undefined) return first
  }
  throw new Error(`Found no ${BLOCK_SIZE} free ports in a row between 25000 and 32699`)
}
