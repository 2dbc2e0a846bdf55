import { setTimeout as sleep } from 'node:timers/promises'
import type { Kafka } from '../../kafka/client.ts'
import type { KafkaConnection } from '../../kafka/connection.ts'
import { Backoff } from '../../logger/backoff.ts'

/** What the consumer and the publisher are both given. */
export interface Worker {
  kafka: Kafka
  connection: KafkaConnection
  topic: string
  untilIdle: boolean
  /** Aborted when it is asked to stop. */
  stopping: AbortSignal
  warn(message: string): void
}

/** An error may say that waiting does not help, or how long to wait. */
export type Failure = Error & { isPermanent?: boolean; retryAfterMs?: number }

/** Tries until it works, unless the failure is permanent. Once the worker is stopping, a failure throws an AbortError. */
export async function retry<T>({ stopping, warn }: Worker, work: () => Promise<T>): Promise<T> {
  const backoff = new Backoff()
  for (;;) {
    try {
      return await work()
    } catch (error) {
      const { isPermanent, retryAfterMs = 0, message } = error as Failure
      if (isPermanent) throw error
      if (!stopping.aborted) warn(message)
      backoff.failed(retryAfterMs)
      await sleep(backoff.remainingMs(true), undefined, { signal: stopping })
    }
  }
}

export function ignoreAbort(error: Error): void {
  if (error.name !== 'AbortError') throw error
}
