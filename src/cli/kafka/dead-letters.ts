import { MAX_REQUEST_BYTES, type OutgoingRecord } from '../../kafka/writer.ts'
import type { BadRecord } from './deliver.ts'

const MAX_KEY_BYTES = 10_000

/** The record as it came, so that it can be consumed again once the cause is fixed. The cause is in its headers. */
export function deadLetter(topic: string, { record, code, message }: BadRecord): OutgoingRecord {
  const { key, value, partition, offset, timestamp } = record
  const headers = {
    'reviewops-error-code': code,
    'reviewops-error': message,
    'reviewops-source': `${topic}/${partition}/${offset}`,
    ...(value && value.length > MAX_REQUEST_BYTES && { 'reviewops-cut-from-bytes': String(value.length) }),
  }
  return {
    key: key?.length ? key.subarray(0, MAX_KEY_BYTES) : undefined,
    value: value?.subarray(0, MAX_REQUEST_BYTES) ?? Buffer.alloc(0),
    // A broker refuses a time in the future.
    timestamp: BigInt(timestamp > 0 ? Math.min(timestamp, Date.now()) : Date.now()),
    headers: new Map(Object.entries(headers).map(([name, text]) => [Buffer.from(name), Buffer.from(text)])),
  }
}
