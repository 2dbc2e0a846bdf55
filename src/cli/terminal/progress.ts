export interface Progress {
  show(text: string): void
  /** Takes the line off a terminal, before something else is printed. */
  clear(): void
}

/** A line on stderr that a terminal rewrites in place. A log or a pipe gets a new line every few seconds. */
export function createProgress(): Progress {
  const { stderr } = process
  const everyMs = stderr.isTTY ? 100 : 3000
  let shownAt = Number.NEGATIVE_INFINITY
  return {
    show(text): void {
      if (performance.now() - shownAt < everyMs) return
      shownAt = performance.now()
      stderr.write(stderr.isTTY ? `\r${text}\x1b[K` : `${text}\n`)
    },
    clear(): void {
      shownAt = Number.NEGATIVE_INFINITY
      if (stderr.isTTY) stderr.write('\r\x1b[K')
    },
  }
}
