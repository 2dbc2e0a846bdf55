import type { RealtimeChannel, SupabaseClient } from '@supabase/supabase-js'
import type { ReviewOpsEvent } from '../../supabase/functions/_shared/contract/alerts.ts'
import type { ClientMethod } from './route.ts'

export interface SubscribeOptions {
  /** Without it: the alerts of every organization that the caller sees, and no grade changes. */
  organizationId?: string
  /** How often to poll while Realtime is not connected. 5 seconds by default. */
  pollMs?: number
  /** False to poll only, without opening a socket. */
  realtime?: boolean
  /** A poll failed, or `onEvent` threw. The subscription goes on. */
  onError?(error: unknown): void
}

export interface Subscription {
  /** Resolves after the first successful poll, or on closing. No later event is missed. */
  ready: Promise<void>
  close(): Promise<void>
}

/** Realtime may drop a message, so one poll in this many is made even while it is connected. */
const POLLS_SKIPPED_WHILE_LIVE = 12

/** More ids than a poll can return, so that what Realtime brought is known when a poll brings it again. */
const REMEMBERED_IDS = 5000

export function subscribe(
  listEvents: ClientMethod<'GET api/events'>,
  supabase: SupabaseClient,
  { organizationId, pollMs = 5000, realtime = true, onError }: SubscribeOptions,
  onEvent: (event: ReviewOpsEvent) => void,
): Subscription {
  const seen = new Set<string>()
  let cursor: string | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let pollsToSkip = 0
  let isLive = false
  let isClosed = false
  let markReady = (): void => {}
  const ready = new Promise<void>((resolve) => {
    markReady = resolve
  })

  function deliver(event: ReviewOpsEvent): void {
    if (isClosed || seen.has(event.id) || (!organizationId && event.type === 'grade.changed')) return
    seen.add(event.id)
    if (seen.size > REMEMBERED_IDS) seen.delete(seen.values().next().value as string)
    try {
      onEvent(event)
    } catch (error) {
      onError?.(error)
    }
  }

  async function poll(): Promise<void> {
    if (pollsToSkip-- > 0) return
    const wasLive = isLive
    const page = await listEvents({ organizationId, cursor })
    cursor = page.nextCursor
    pollsToSkip = wasLive && isLive ? POLLS_SKIPPED_WHILE_LIVE : 0
    markReady()
    for (const event of page.items) deliver(event)
  }

  async function keepPolling(): Promise<void> {
    await poll().catch((error) => isClosed || onError?.(error))
    if (!isClosed) timer = setTimeout(keepPolling, pollMs)
  }

  function listen(): RealtimeChannel | undefined {
    const topic = organizationId ? `organization:${organizationId.toLowerCase()}` : 'fleet'
    // supabase-js shares a channel between those who name its topic, and closing ours would close theirs.
    if (supabase.getChannels().some((other) => other.topic === `realtime:${topic}`)) return undefined
    return supabase
      .channel(topic, { config: { private: true } })
      .on('broadcast', { event: '*' }, ({ payload }) => deliver(payload as ReviewOpsEvent))
      .subscribe((status) => {
        isLive = status === 'SUBSCRIBED'
        // The next poll covers the gap, whichever way the connection has just gone.
        pollsToSkip = 0
      })
  }

  const channel = realtime ? listen() : undefined
  void keepPolling()

  return {
    ready,
    async close() {
      isClosed = true
      clearTimeout(timer)
      markReady()
      if (!channel) return
      await supabase.removeChannel(channel)
      // An idle socket would keep reconnecting, and keep a script from ending, for most of a minute.
      if (supabase.getChannels().length === 0) await supabase.realtime.disconnect()
    },
  }
}
