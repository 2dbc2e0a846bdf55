import { createRequire } from 'node:module'
import { join } from 'node:path'

/** One request of ClickHouse's HTTP interface. */
export interface Statement {
  sql: string
  database: string
  format: string
  /** Already in ClickHouse's text form. */
  params: Record<string, string>
  settings: Record<string, string>
  /** The rows of an INSERT. */
  data?: Buffer
}

export type Engine = (statement: Statement) => Promise<Uint8Array>

function quote(text: string, mark: string): string {
  return mark + text.replace(/[\\'`]/g, '\\$&') + mark
}

/** The real engine, in this process. Statements take turns, since they share one session. */
export function openEngine(installation: string, dataDir: string, configFile?: string): Engine {
  const require = createRequire(join(installation, 'index.js'))
  const { Session } = require('chdb')
  // chdb's own methods would escape the parameters a second time.
  const native = require('./node_modules/chdb/dist/loader.js').loadNative()
  const session = new Session(dataDir, { connectionArgs: configFile ? [`--config-file=${configFile}`] : [] })

  async function execute({ sql, database, format, params, settings, data }: Statement): Promise<Uint8Array> {
    const assign = (literal: (name: string) => string): void => {
      const list = Object.keys(settings).map((name) => `${quote(name, '`')} = ${literal(name)}`)
      if (list.length > 0) session.query(`set ${list.join(', ')}`)
    }
    session.query(`use ${quote(database, '`')}`)
    assign((name) => quote(settings[name] as string, "'"))
    try {
      if (data) {
        await native.InsertRawAsyncConnection(session.connection, `${sql}\n`, data, false)
        return new Uint8Array()
      }
      const result = await native.QueryAsyncConnection(session.connection, sql, format, params)
      return result.bytes
    } finally {
      assign(() => 'default')
    }
  }

  let turn: Promise<unknown> = Promise.resolve()
  return (statement) => {
    const result = turn.then(() => execute(statement))
    turn = result.catch(() => {})
    return result
  }
}
