import { ByteWriter } from './byte-writer.ts'

const STEPS_PER_MS = 1000
// A clock that is set back further than this is believed, or times would stay wrong until it caught up.
const MAX_LEAD_MS = 1000

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))
const RANDOM_BYTES = 8

const random = new Uint8Array(RANDOM_BYTES * 128)
let randomUsed = random.length
let millisecond = -Infinity
let step = 0
let idPrefix = ''
let timePrefix = ''
const opening = new ByteWriter()
let openingBytes: Uint8Array | undefined

function randomHex(): string {
  if (randomUsed === random.length) {
    crypto.getRandomValues(random)
    randomUsed = 0
  }
  let hex = ''
  for (let n = 0; n < RANDOM_BYTES; n++) hex += HEX[random[randomUsed++] ?? 0]
  return hex
}

function beginMillisecond(time: number): void {
  millisecond = time
  step = 0
  opening.size = 0
  openingBytes = undefined
  timePrefix = new Date(time).toISOString().slice(0, -1)
  const clock = time.toString(16).padStart(12, '0')
  const hex = randomHex()
  idPrefix = [
    clock.slice(0, 8),
    clock.slice(8),
    `7${hex.slice(0, 3)}`,
    `8${hex.slice(3, 6)}`,
    hex.slice(7),
  ].join('-')
}

function advance(): void {
  const now = Date.now()
  if (now > millisecond || now < millisecond - MAX_LEAD_MS) beginMillisecond(now)
  else if (++step === STEPS_PER_MS) beginMillisecond(millisecond + 1)
}

export interface Stamp {
  /** A version 7 UUID: the time, 60 random bits drawn each millisecond, and the step within it. */
  id: string
  /** Its microseconds count the entries of one millisecond, so that a profile sees them in the order logged. */
  createdAt: string
}

export function nextStamp(): Stamp {
  advance()
  const digits = String(step).padStart(3, '0')
  return { id: idPrefix + digits, createdAt: `${timePrefix}${digits}Z` }
}

const BETWEEN = 'Z","id":"'

/** Opens an entry with the next stamp. Only the logger's own time comes first, which is how `shiftTimes` knows it. */
export function writeStamp(out: ByteWriter): void {
  advance()
  if (opening.size === 0) opening.text(`{"createdAt":"${timePrefix}000${BETWEEN}${idPrefix}000"`)
  openingBytes ??= opening.bytes.subarray(0, opening.size)
  out.copy(openingBytes)
  const idEnd = out.size - 1
  writeStep(out.bytes, idEnd)
  writeStep(out.bytes, idEnd - 3 - idPrefix.length - BETWEEN.length)
}

function writeStep(bytes: Uint8Array, end: number): void {
  for (let at = end - 1, rest = step; rest > 0; at--, rest = Math.floor(rest / 10))
    bytes[at] = 48 + (rest % 10)
}
