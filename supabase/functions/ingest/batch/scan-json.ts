import type { Work } from '../sharing/work.ts'

export const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT, COMMA] = [91, 93, 123, 125, 44]
const [QUOTE, BACKSLASH, COLON] = [34, 92, 58]

const CHARACTERS_BETWEEN_PAUSES = 16 * 1024

/** A bracket or comma, and how many brackets it is within, its own included. Returning true stops the scan. */
export type Visit = (mark: number, at: number, depth: number) => boolean | undefined

/** The place of the quote that ends the string which opens at `start`, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}

// JSON.parse takes ten times as long over a key that has not followed the same keys before, since V8 makes a
// hidden class for it. So each object's keys so far are hashed, and looked up among those seen lately.
// The hash starts from the batch, so that what one is charged does not depend on what others have sent.
const shapesSeen = new Int32Array(1 << 16)
const shapeAtDepth = new Int32Array(64)

function isNewShape(text: string, from: number, to: number, depth: number): boolean {
  let shape = shapeAtDepth[depth & 63] as number
  for (let at = from; at < to; at++) shape = Math.imul(shape ^ text.charCodeAt(at), 0x01000193)
  shapeAtDepth[depth & 63] = shape
  const slot = (shape ^ (shape >>> 16)) & 0xffff
  if (shapesSeen[slot] === shape) return false
  shapesSeen[slot] = shape
  return true
}

class Scan {
  at = 0
  depth = 0
  containers = 0
  newKeys = 0
  #stringFrom = 0
  #stringTo = 0
  readonly #work: Work

  constructor(work: Work) {
    this.#work = work
  }

  /** Goes on to about `end`. False once `visit` has stopped it. */
  advance(text: string, end: number, visit: Visit | undefined, countsKeys: boolean): boolean {
    let { at, depth } = this
    for (; at < end; at++) {
      const mark = text.charCodeAt(at)
      if (mark === QUOTE) {
        this.#stringFrom = at
        at = endOfString(text, at)
        this.#stringTo = at
      } else if (mark === COLON) {
        if (countsKeys && isNewShape(text, this.#stringFrom, this.#stringTo, depth)) this.newKeys++
        this.#stringFrom = this.#stringTo
      } else if (mark === COMMA) {
        if (visit?.(mark, at, depth)) return false
      } else if (mark === OPEN_OBJECT || mark === OPEN_LIST) {
        this.containers++
        shapeAtDepth[++depth & 63] = Math.imul(this.#work.id, 0x9e3779b1)
        if (visit?.(mark, at, depth)) return false
      } else if (mark === CLOSE_OBJECT || mark === CLOSE_LIST) {
        if (visit?.(mark, at, depth)) return false
        depth--
      }
    }
    this.at = at
    this.depth = depth
    return true
  }

  charge(): void {
    this.#work.spend('newKey', this.newKeys)
    this.#work.spend('container', this.containers)
  }
}

/** Visits the brackets and commas outside strings, and checks no syntax. With `charge`, it pays for parsing the text. */
export async function scanJson(text: string, work: Work, visit: Visit, charge = false): Promise<void> {
  const scan = new Scan(work)
  for (let goesOn = true; goesOn && scan.at < text.length; await work.pause()) {
    goesOn = scan.advance(text, Math.min(text.length, scan.at + CHARACTERS_BETWEEN_PAUSES), visit, charge)
  }
  if (charge) scan.charge()
}

/** Pays for parsing a text that is too short to need a pause. */
export function chargeForParsing(text: string, work: Work): void {
  const scan = new Scan(work)
  scan.advance(text, text.length, undefined, true)
  scan.charge()
}
