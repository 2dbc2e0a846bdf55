import { zlib } from './node.ts'

// A record is marked at both ends, as in RFC 7464, so damage to one never hides its neighbour.
const START = '\x1e'
const CHECKSUM_LENGTH = 8
export const RECORD_OVERHEAD = CHECKSUM_LENGTH + 3

function checksum(line: string): string {
  const crc = zlib().crc32(line)
  // Each half is a small integer, which prints several times faster than the whole.
  return (0x10000 | (crc >>> 16)).toString(16).slice(1) + (0x10000 | (crc & 0xffff)).toString(16).slice(1)
}

/** Version 1 of a spool record: RS, the CRC-32 of the entry in hex, a space, the entry as JSON, LF. */
export function toRecord(line: string): string {
  return `${START}${checksum(line)} ${line}\n`
}

export function parseRecords(text: string): { whole: string[]; damaged: string[] } {
  const whole: string[] = []
  const damaged: string[] = []
  for (const record of text.replaceAll(START, '\n').split(/\r?\n/)) {
    if (record === '') continue
    const line = record.slice(CHECKSUM_LENGTH + 1)
    if (line !== '' && record.startsWith(checksum(line))) whole.push(line)
    else damaged.push(record)
  }
  return { whole, damaged }
}
