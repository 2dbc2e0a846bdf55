const STEPS_PER_MS = 1000
// A clock that is set back further than this is believed, or times would stay wrong until it caught up.
const MAX_LEAD_MS = 1000

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))
const STEPS = Array.from({ length: STEPS_PER_MS }, (_, step) => String(step).padStart(3, '0'))
const RANDOM_BYTES = 8

const random = new Uint8Array(RANDOM_BYTES * 128)
let randomUsed = random.length
let millisecond = -Infinity
let step = 0
let idPrefix = ''
let timePrefix = ''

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

export interface Stamp {
  /** A version 7 UUID: the time, 60 random bits drawn each millisecond, and the step within it. */
  id: string
  /** Its microseconds count the entries of one millisecond, so that a profile sees them in the order logged. */
  createdAt: string
}

export function nextStamp(): Stamp {
  const now = Date.now()
  if (now > millisecond || now < millisecond - MAX_LEAD_MS) beginMillisecond(now)
  else if (++step === STEPS_PER_MS) beginMillisecond(millisecond + 1)
  return { id: idPrefix + STEPS[step], createdAt: `${timePrefix}${STEPS[step]}Z` }
}
