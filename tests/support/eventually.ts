import { setTimeout as sleep } from 'node:timers/promises'

/** Repeats `check` until it does not throw, and returns its result. Gives up after 90 seconds. */
export async function eventually(check, everyMs = 50) {
  const deadline = Date.now() + 90_000
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await sleep(everyMs)
    }
  }
}
