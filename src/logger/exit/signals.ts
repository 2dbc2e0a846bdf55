import { threads } from './blocking-fetch.ts'

const SIGNALS = { SIGINT: 2, SIGTERM: 15 }

// Marks the listeners of every copy of this package in a process.
const OURS = Symbol.for('reviewops.signal')

export type Signal = keyof typeof SIGNALS

export interface SignalHooks {
  /** The program has a handler of its own, which may or may not end it. */
  handled(signal: Signal): void
  /** Only the signal-exit package listens, and it is about to end the process. */
  ending(signal: Signal): void
  /** Nothing else listens, so the process would be dead by now. Must end in `raise`. */
  fatal(signal: Signal, raise: () => void): void
}

/** The listeners of signal-exit's versions 3 and 4, which end the process if they find no others. */
function signalExitListeners(): number {
  const emitters = [
    Reflect.get(process, '__signal_exit_emitter__'),
    Reflect.get(globalThis, Symbol.for('signal-exit: emitter')),
  ]
  return emitters.reduce((total, emitter) => total + (emitter?.count ?? 0), 0)
}

function raise(signal: Signal): void {
  try {
    // Node's own handling of the signal, which listening has replaced, would have done this.
    if (process.getBuiltinModule?.('node:tty').isatty(0) && process.stdin.isRaw)
      process.stdin.setRawMode(false)
    process.kill(process.pid, signal)
  } catch {
    process.exit(128 + SIGNALS[signal])
  }
}

/**
 * Listens first, and then steps aside while the other listeners run: many count the listeners to learn whether it
 * falls to them to end the process. Returns a function that stops the listening.
 */
function watchSignal(signal: Signal, hooks: SignalHooks): () => void {
  let state: 'listening' | 'aside' | 'stopped' = 'aside'
  let hasOneJustLeft = false

  function listen(): void {
    if (state !== 'aside') return
    state = 'listening'
    process.prependListener(signal, onSignal)
  }

  function onSignal(): void {
    const others = process.listenerCount(signal) - 1
    state = 'aside'
    process.off(signal, onSignal)
    // The first process of a container is not ended by a signal that it does not handle.
    const isHandled = hasOneJustLeft || process.pid === 1 || (others > 0 && others !== signalExitListeners())
    if (isHandled) {
      queueMicrotask(listen)
      hooks.handled(signal)
      return
    }
    state = 'stopped'
    if (others > 0) hooks.ending(signal)
    else hooks.fatal(signal, () => raise(signal))
  }

  function onRemoved(event: string | symbol, listener: object): void {
    if (event !== signal || listener === onSignal) return
    // A `once` listener that was put ahead of this one has gone by the time that this one is called.
    hasOneJustLeft ||= !(OURS in listener)
    queueMicrotask(() => {
      hasOneJustLeft = false
    })
    // The last listener often leaves in order to raise the signal again.
    if (process.listenerCount(signal) === 0) listen()
  }

  Object.assign(onSignal, { [OURS]: true })
  listen()
  process.on('removeListener', onRemoved)
  return () => {
    state = 'stopped'
    process.off('removeListener', onRemoved)
    process.off(signal, onSignal)
  }
}

/** Returns a function that stops the watching. */
export function watchSignals(hooks: SignalHooks): () => void {
  // Signals are for the main thread, and a hosted function has none of its own.
  const hasSignals = threads()?.isMainThread !== false && !('EdgeRuntime' in globalThis)
  const stops = hasSignals ? (Object.keys(SIGNALS) as Signal[]).map((name) => watchSignal(name, hooks)) : []
  return () => {
    for (const stop of stops) stop()
  }
}
