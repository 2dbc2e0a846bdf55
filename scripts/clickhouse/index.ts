import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { endChild } from '../stack/processes.ts'

export interface ClickHouseOptions {
  /** Holds the data. */
  dir: string
  /** Any free one by default. */
  port?: number
  /** A random one by default, since a query can read this machine's files. */
  password?: string
  /** A ClickHouse server configuration, in XML. */
  configFile?: string
}

export interface Usage {
  /** How many statements have succeeded. */
  answered: number
  cpuMs: number
}

export interface LocalClickHouse {
  /** A value for REVIEWOPS_CLICKHOUSE_URL. */
  url: string
  usage(): Promise<Usage>
  stop(): Promise<void>
}

/** Starts the embedded ClickHouse on loopback, in a process of its own, installing it if need be. */
export async function startClickHouse(options: ClickHouseOptions): Promise<LocalClickHouse> {
  const child = fork(join(import.meta.dirname, 'serve.ts'), [JSON.stringify(options)], {
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  const url = await new Promise<string>((resolve, reject) => {
    child.once('message', (message) => resolve(message as string))
    child.once('error', reject)
    child.once('exit', () => reject(new Error('The embedded ClickHouse did not start. Its error is above.')))
  })
  return {
    url,
    async usage() {
      child.send('usage')
      const [usage] = await once(child, 'message')
      return usage
    },
    stop: () => endChild(child, () => child.disconnect(), 10_000),
  }
}
