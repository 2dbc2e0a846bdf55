const runtime = globalThis as { EdgeRuntime?: { waitUntil(work: Promise<unknown>): void } }

/** Supabase's runtime stops an isolate that has answered, unless it is given the work that goes on. */
export function finishAfterReply(work: Promise<unknown>, failure: string): void {
  const unattended = work.catch((error: unknown) => console.error(`${failure}:`, error))
  runtime.EdgeRuntime?.waitUntil(unattended)
}
