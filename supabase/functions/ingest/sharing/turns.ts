import { ApiError } from '../../_shared/contract/api-error.ts'

/** Well inside the 150 s that a hosted function has to answer. */
const MAX_WAIT_MS = 60_000
/** A turn lapses after this long, or an upload whose sender has vanished would hold it until the host gave up. */
const MAX_TURN_MS = 20_000
const RETRY_AFTER_SECONDS = 5

interface Queue {
  running: number
  waiting: Set<() => void>
}

/** Lets `width` requests of each name run at once. The others wait, in order of arrival. */
export class Turns {
  readonly #width: number
  readonly #queues = new Map<string, Queue>()

  constructor(width: number) {
    this.#width = width
  }

  /** Resolves with the function that ends the turn. */
  async take(name = ''): Promise<() => void> {
    const queue = this.#queues.get(name) ?? { running: 0, waiting: new Set() }
    this.#queues.set(name, queue)
    if (queue.running < this.#width) queue.running++
    else await waitIn(queue)

    let isOver = false
    const end = (): void => {
      if (isOver) return
      isOver = true
      clearTimeout(lapse)
      const [next] = queue.waiting
      if (next) next()
      else if (--queue.running === 0) this.#queues.delete(name)
    }
    const lapse = setTimeout(end, MAX_TURN_MS)
    return end
  }
}

function waitIn({ waiting }: Queue): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      waiting.delete(start)
      const message = 'Too many large batches are waiting. Send fewer at once.'
      reject(new ApiError('DATABASE_UNAVAILABLE', message, RETRY_AFTER_SECONDS))
    }, MAX_WAIT_MS)
    function start(): void {
      clearTimeout(timer)
      waiting.delete(start)
      resolve()
    }
    waiting.add(start)
  })
}
