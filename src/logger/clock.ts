import { CLOCK_TOLERANCE_MS } from '../../supabase/functions/_shared/contract/clock.ts'
import { fromLines, type Lines, toLines } from './lines.ts'
import { IS_DENO } from './runtime.ts'
import { bootId } from './spool/owner.ts'

/**
 * How the times that the logger gave a batch become the server's. Once `shiftMs` is set it never changes, since the
 * database knows a resend by its time. Until then, `boot` tells whether the machine's clock has been set meanwhile.
 */
export type Dating = { shiftMs: number } | OpenDating

export interface OpenDating {
  shiftMs?: number
  name: string
  boot: string
  /** When that boot was, by the clock that gave the times. 0 if it is not known. */
  bootedAt: number
}

/** Where a shift is agreed with the other processes that may send the same entries. */
export interface SharedShifts {
  read(name: string): number | undefined
  /** Returns the shift that holds, which is the first that anyone wrote. */
  write(name: string, shiftMs: number): number
}

// Well over the server's tolerance, so that a batch which it may have stored, with the reply lost, is never dated again.
const LEFT_ALONE_MS = 3 * CLOCK_TOLERANCE_MS
// Smaller differences are the noise of measuring.
const NOISE_MS = 2000
const PROMPT_REPLY_MS = 5000

const OWN_TIME = '{"createdAt":"'
const END_OF_MILLISECONDS = OWN_TIME.length + '2000-01-01T00:00:00.000'.length

function bootedAt(): number {
  try {
    // Deno would stop to ask for permission.
    return IS_DENO ? 0 : Math.round(Date.now() - process.getBuiltinModule('node:os').uptime() * 1000)
  } catch {
    return 0
  }
}

/** How far the machine's clock has been set forward since it gave these times, as far as can be told. */
function stepSince(dating: OpenDating): number {
  const now = dating.bootedAt !== 0 && dating.boot === bootId() ? bootedAt() : 0
  return now === 0 ? 0 : now - dating.bootedAt
}

function shiftFor(offsetMs: number): number {
  return Math.abs(offsetMs) > LEFT_ALONE_MS ? offsetMs : 0
}

/** Moves the times that the logger gave, which come first in a line. A caller's own `createdAt` never does. */
export function shiftTimes(lines: Lines, shiftMs: number): Lines {
  if (shiftMs === 0) return lines
  const shift = (line: string): string => {
    if (!line.startsWith(OWN_TIME)) return line
    const time = new Date(Date.parse(`${line.slice(OWN_TIME.length, END_OF_MILLISECONDS)}Z`) + shiftMs)
    return OWN_TIME + time.toISOString().slice(0, -1) + line.slice(END_OF_MILLISECONDS)
  }
  return toLines(fromLines(lines).map(shift))
}

/** What the logger knows of the server's clock. */
export class Clock {
  /** The server's clock less this machine's, as last measured. */
  offsetMs = 0
  readonly #shared: SharedShifts | undefined
  #isMeasured = false
  #current: Dating | undefined
  #origin = Date.now() - performance.now()

  constructor(shared?: SharedShifts) {
    this.#shared = shared
  }

  /** For entries that are logged now. */
  dating(): Dating {
    this.#noticeStep()
    this.#current ??= this.#isMeasured
      ? { shiftMs: shiftFor(this.offsetMs) }
      : { name: Math.random().toString(36).slice(2), boot: bootId(), bootedAt: bootedAt() }
    return this.#current
  }

  /** The shift to send a batch with or, while that is open, the present time by the clock that dated it. */
  settle(dating: Dating): { shiftMs: number; unchecked?: number } {
    if (dating.shiftMs !== undefined) return { shiftMs: dating.shiftMs }
    const open = dating as OpenDating
    this.#noticeStep()
    open.shiftMs = this.#shared?.read(open.name) ?? this.#decide(open)
    return open.shiftMs === undefined
      ? { shiftMs: 0, unchecked: Date.now() - stepSince(open) }
      : { shiftMs: open.shiftMs }
  }

  /** Takes the time in a reply that has just come, to a request made `elapsedMs` ago. */
  measure(serverTime: number, elapsedMs: number): void {
    this.#noticeStep()
    // The server read its clock just before replying. A slow reply may have lain unread, so it only gives bounds.
    const least = serverTime - Date.now()
    const known = this.#isMeasured ? this.offsetMs : 0
    this.offsetMs = Math.round(
      elapsedMs < PROMPT_REPLY_MS ? least : Math.min(Math.max(known, least), least + elapsedMs),
    )
    this.#isMeasured = true
    const inUse = this.#current && this.settle(this.#current).shiftMs
    if (inUse === undefined) return
    const hasDrifted = Math.abs(shiftFor(this.offsetMs) - inUse) > NOISE_MS
    this.#current = hasDrifted ? undefined : { shiftMs: inUse }
  }

  #decide(open: OpenDating): number | undefined {
    if (!this.#isMeasured) return undefined
    const offsetMs = this.offsetMs + stepSince(open)
    // Every process finds a right clock right, so that needs no agreeing.
    if (Math.abs(offsetMs) <= CLOCK_TOLERANCE_MS) return 0
    return this.#shared?.write(open.name, shiftFor(offsetMs)) ?? shiftFor(offsetMs)
  }

  /** Once the machine's clock has been set, or the machine has slept, what was measured no longer holds. */
  #noticeStep(): void {
    const origin = Date.now() - performance.now()
    if (Math.abs(origin - this.#origin) <= NOISE_MS) return
    this.#origin = origin
    this.#isMeasured = false
    this.#current = undefined
  }
}
