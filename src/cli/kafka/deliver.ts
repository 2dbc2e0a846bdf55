import type { Settings } from '../../logger/options.ts'
import { isCrash, isMisconfigured } from '../../logger/sender.ts'
import { interpret, type Outcome, post, toRequest } from '../../logger/transport.ts'
import { type EntryLines, looksLikeObject } from './entry-lines.ts'
import type { IncomingRecord } from './group-reader.ts'
import { retry, type Worker } from './worker.ts'

export interface BadRecord {
  record: IncomingRecord
  code: string
  message: string
}

export interface Delivery {
  stored: number
  duplicates: number
  bad: BadRecord[]
}

export interface Ingest {
  settings: Settings
  lines: EntryLines
}

type Answer = Extract<Outcome, { kind: 'stored' | 'refused' }>

const CRASHES_BEFORE_SPLIT = 3

/** Posts until ingest answers. A body that crashes it again and again, while a harmless one does not, counts as refused. */
function ask(worker: Worker, { settings, lines }: Ingest, records: IncomingRecord[]): Promise<Answer> {
  const send = async (some: IncomingRecord[]): Promise<Outcome> => {
    const request = toRequest({ bytes: lines.encode(some), count: some.length }, undefined, settings)
    return interpret(await post(request, settings, new AbortController()), settings)
  }
  let crashes = 0
  return retry(worker, async () => {
    const outcome = await send(records)
    if (outcome.kind !== 'failed') return outcome as Answer
    const { message } = outcome.error
    if (isCrash(outcome) && ++crashes >= CRASHES_BEFORE_SPLIT) {
      // An entry of no account goes all the way to the database, and stores nothing.
      const probe = JSON.stringify({
        accountId: crypto.randomUUID(),
        operationType: 'GET_REVIEWS',
        status: 'SUCCESS',
      })
      const isWell =
        (await send([{ ...(records[0] as IncomingRecord), value: Buffer.from(probe) }])).kind === 'stored'
      if (isWell) return { kind: 'refused', code: 'INTERNAL_ERROR', message, isTooLarge: false }
    }
    throw Object.assign(new Error(message), {
      isPermanent: isMisconfigured(outcome),
      retryAfterMs: outcome.retryAfterMs,
    })
  })
}

/** Resolves once ingest has stored or refused each record. A batch that is refused whole is halved, to find the cause. */
export async function deliver(worker: Worker, ingest: Ingest, records: IncomingRecord[]): Promise<Delivery> {
  const delivery: Delivery = { stored: 0, duplicates: 0, bad: [] }
  const objects: IncomingRecord[] = []
  for (const record of records) {
    if (looksLikeObject(record)) objects.push(record)
    else
      delivery.bad.push({
        record,
        code: 'INVALID_JSON',
        message: "The record's value is not one JSON object.",
      })
  }

  const parts = objects.length > 0 ? [objects] : []
  for (let part = parts.shift(); part; part = parts.shift()) {
    const answer = await ask(worker, ingest, part)
    if (answer.kind === 'stored') {
      delivery.stored += part.length - answer.duplicates - answer.rejected.length
      delivery.duplicates += answer.duplicates
      for (const { index, code, message } of answer.rejected) {
        delivery.bad.push({ record: part[index] as IncomingRecord, code, message })
      }
    } else if (part.length === 1) {
      const code = answer.isTooLarge ? 'PAYLOAD_TOO_LARGE' : answer.code
      delivery.bad.push({ record: part[0] as IncomingRecord, code, message: answer.message })
    } else {
      parts.unshift(part.slice(0, part.length >> 1), part.slice(part.length >> 1))
    }
  }
  return delivery
}
