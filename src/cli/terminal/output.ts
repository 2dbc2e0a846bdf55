import type { Command } from 'commander'

/** Scraped text must not move the cursor, recolour the terminal or turn the line around. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ')
}

export function wantsJson(command: Command): boolean {
  return command.optsWithGlobals().json === true
}

/** Prints `value` as one line of JSON under --json, and otherwise as `describe` words it. */
export function print<T>(command: Command, value: T, describe: (value: T) => string): void {
  console.log(wantsJson(command) ? JSON.stringify(value) : describe(value))
}

export function printFailure(command: Command, error: unknown): void {
  const message = error instanceof Error ? error.message : String(error)
  const code = (error as { code?: string } | undefined)?.code ?? 'FAILED'
  const readable = `reviewops: ${message.split('\n').map(printable).join('\n')}`
  console.error(wantsJson(command) ? JSON.stringify({ error: { code, message } }) : readable)
}
