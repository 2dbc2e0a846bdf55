import type { ByteWriter } from '../byte-writer.ts'
import { NEWLINE } from '../lines.ts'
import { zlib } from './node.ts'

// A record is marked at both ends, as in RFC 7464, so damage to one never hides its neighbour.
const START = '\x1e'
const SPACE = 0x20
const CHECKSUM_LENGTH = 8
export const RECORD_OVERHEAD = CHECKSUM_LENGTH + 3

const HEX_DIGITS = '0123456789abcdef'

let crc32: ReturnType<typeof zlib>['crc32'] | undefined

function checksum(line: string | Uint8Array): number {
  crc32 ??= zlib().crc32
  return crc32(line)
}

/** Version 1 of a spool record: RS, the CRC-32 of the entry in hex, a space, the entry as JSON, LF. */
export function writeRecord(out: ByteWriter, line: Uint8Array): void {
  const crc = checksum(line)
  const bytes = out.reserve(line.length + RECORD_OVERHEAD)
  let at = out.size
  bytes[at++] = START.charCodeAt(0)
  for (let shift = 28; shift >= 0; shift -= 4) bytes[at++] = HEX_DIGITS.charCodeAt((crc >>> shift) & 15)
  bytes[at++] = SPACE
  bytes.set(line, at)
  bytes[at + line.length] = NEWLINE
  out.size += line.length + RECORD_OVERHEAD
}

export function parseRecords(text: string): { whole: string[]; damaged: string[] } {
  const whole: string[] = []
  const damaged: string[] = []
  for (const record of text.replaceAll(START, '\n').split(/\r?\n/)) {
    if (record === '') continue
    const line = record.slice(CHECKSUM_LENGTH + 1)
    const expected = checksum(line).toString(16).padStart(CHECKSUM_LENGTH, '0')
    if (line !== '' && record.startsWith(expected)) whole.push(line)
    else damaged.push(record)
  }
  return { whole, damaged }
}
