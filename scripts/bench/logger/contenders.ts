import { once } from 'node:events'
import { devNull } from 'node:os'
import { destination, pino } from 'pino'
import { createLogger, type LoggerOptions } from '../../../src/logger/index.ts'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'

export interface Contender {
  log(entry: LogEntry): void
  /** Resolves when everything logged has left the process. */
  finish(): Promise<void>
}

export const KEY = 'sb_secret_benchmark'

/**
 * Pino at its fastest with redaction: a few exact paths and no wildcard, no pid or host name. It is buffered and
 * uses no real disk, unless it is given a file, to which it then writes each entry at once, as the spool does.
 */
export function startPino(file?: string): Contender {
  // With the same buffer, `sync: false` costs pino about half as much again.
  const stream = destination(
    file ? { dest: file, sync: true, append: false } : { dest: devNull, sync: true, minLength: 4096 },
  )
  const redact = [
    'requestPayload.password',
    'requestPayload.token',
    'requestPayload.headers.authorization',
    'requestPayload.headers.cookie',
    'responseSummary.token',
  ]
  const logger = pino({ redact, base: null }, stream)
  return {
    log: (entry) => logger.info(entry),
    async finish() {
      stream.end()
      await once(stream, 'close')
    },
  }
}

export function startOurs(options: Omit<LoggerOptions, 'key'>): Contender {
  // The buffer has room for any --rows: a dropped entry would be a cheap one.
  const logger = createLogger({ ...options, key: KEY, maxBufferBytes: 2 ** 32, maxSpoolBytes: 2 ** 32 })
  return {
    log: logger.log,
    async finish() {
      await logger.close()
      const { logged, delivered, unspooled, lastError } = logger.stats()
      if (delivered < logged || unspooled > 0)
        throw new Error(`Delivered ${delivered} of ${logged}: ${lastError}`)
    },
  }
}
