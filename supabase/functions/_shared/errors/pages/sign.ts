import type { ErrorType } from '../error-types.ts'

/**
 * One way to know a page that stands in for the one asked for. Every condition that is given must hold.
 * Patterns ignore case, and keep to the syntax that JavaScript and Python share.
 */
export interface Sign {
  /** Becomes the entry's message. */
  name: string
  type: ErrorType
  statuses?: number[]
  /** A header's name in lower case, and a pattern for its value. */
  header?: [string, string]
  url?: string
  /** Matches the title, or the first `h1`. */
  heading?: string
  /** Matches what a reader sees. */
  text?: string
  /** Matches tags and scripts, which a review cannot write. In a refusal, it matches JSON too. */
  markup?: string
  /** The sign does not hold where this matches the markup. */
  unless?: string
  /** The most text that such a page has, in characters. `MAX_WALL_TEXT` by default, if the body is matched. */
  maxText?: number
}

/** A wall says little. A page that says more and is served as a success is real, whatever it embeds. */
export const MAX_WALL_TEXT = 2000

export const PASSWORD_FIELD = String.raw`<input\b[^<>]{0,500}\btype=["']?password`
