export type Timer = ReturnType<typeof setTimeout>

/** Lets the process end while this timer is still set. */
export function inBackground(timer: Timer): Timer {
  const deno = (globalThis as { Deno?: { unrefTimer?(timer: number): void } }).Deno
  if (typeof timer === 'number') deno?.unrefTimer?.(timer)
  else timer.unref?.()
  return timer
}

interface ExitHooks {
  /** The program has run out of work, or the page is being hidden. More work may still be started. */
  finish(): void
  /** The process is ending now, as after `process.exit()` or an uncaught error. */
  abandon(): void
}

// Any number of loggers share one listener per event, so that Node never warns of a leak.
const watchers = new Set<ExitHooks>()
let isListening = false

function finishAll(): void {
  for (const hooks of watchers) hooks.finish()
}

function listen(): void {
  isListening = true
  globalThis.document?.addEventListener('visibilitychange', finishAll)
  try {
    globalThis.process?.on('beforeExit', finishAll)
    globalThis.process?.on('exit', () => {
      for (const hooks of watchers) hooks.abandon()
    })
  } catch {
    // Edge runtimes have a `process` without events. There the caller flushes.
  }
}

/** Returns a function that stops the watching. */
export function watchExit(hooks: ExitHooks): () => void {
  if (!isListening) listen()
  watchers.add(hooks)
  return () => watchers.delete(hooks)
}
