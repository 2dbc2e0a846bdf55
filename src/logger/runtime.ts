export type Timer = ReturnType<typeof setTimeout>

const deno = (globalThis as { Deno?: { unrefTimer?(timer: number): void } }).Deno

export const IS_DENO = deno !== undefined

/** On Cloudflare's runtime, a timer or a fetch belongs to the request that began it, and silently ends with it. */
export const IS_WORKERD = globalThis.navigator?.userAgent === 'Cloudflare-Workers'

/** Lets the process end while this timer is still set. */
export function inBackground(timer: Timer): Timer {
  if (typeof timer === 'number') deno?.unrefTimer?.(timer)
  else timer.unref?.()
  return timer
}

export const IS_NODE: boolean =
  globalThis.process?.versions?.undici !== undefined && !IS_DENO && !IS_WORKERD && !('Bun' in globalThis)
