import type { MessagePort } from 'node:worker_threads'
import { IS_DENO } from '../runtime.ts'
import type { Reply, Request } from '../transport.ts'

// Text, so that no bundler has to find a second file, or adds its own helpers to this one.
const THREAD = `
const { port, replies } = process.getBuiltinModule('node:worker_threads').workerData
port.on('message', async ({ id, delayMs, request: { url, headers, body } }) => {
  let reply
  try {
    if (delayMs) await new Promise((resolve) => setTimeout(resolve, delayMs))
    if (headers['content-encoding']) body = process.getBuiltinModule('node:zlib').gzipSync(body)
    const response = await fetch(url, { method: 'POST', headers, body, redirect: 'manual' })
    reply = { status: response.status, retryAfter: response.headers.get('retry-after'), text: await response.text() }
  } catch (error) {
    reply = { failure: String(error.cause?.message || error.message) }
  }
  port.postMessage({ id, reply })
  Atomics.add(replies, 0, 1)
  Atomics.notify(replies, 0)
})`

export function threads(): typeof import('node:worker_threads') | undefined {
  return globalThis.process?.getBuiltinModule?.('node:worker_threads')
}

/**
 * Makes requests from another thread while this one stands still. So they can be made after the event loop's last
 * turn, and none of the program's code runs past the point at which it would have ended.
 */
export class BlockingFetch {
  readonly #waiting = new Map<number, (reply: Reply) => void>()
  #thread: { port: MessagePort; replies: Int32Array } | undefined
  #nextId = 0

  /** `onReply` is called from `wait`, and may post again. */
  post(request: Request, delayMs: number, onReply: (reply: Reply) => void): void {
    this.#thread ??= this.#start()
    this.#waiting.set(this.#nextId, onReply)
    this.#thread.port.postMessage({ id: this.#nextId++, delayMs, request })
  }

  /** Returns once every request is answered, or at the deadline, which is by `performance.now()`. */
  wait(deadline: number): void {
    while (this.#thread && this.#waiting.size > 0 && performance.now() < deadline) {
      const { port, replies } = this.#thread
      const seen = Atomics.load(replies, 0)
      const message = threads()?.receiveMessageOnPort(port)?.message
      if (message) {
        this.#waiting.get(message.id)?.(message.reply)
        this.#waiting.delete(message.id)
      } else Atomics.wait(replies, 0, seen, deadline - performance.now())
    }
    this.#thread?.port.close()
  }

  #start(): { port: MessagePort; replies: Int32Array } {
    const { MessageChannel, Worker } = threads() as NonNullable<ReturnType<typeof threads>>
    const { port1, port2 } = new MessageChannel()
    const replies = new Int32Array(new SharedArrayBuffer(4))
    const worker = new Worker(THREAD, {
      eval: true,
      // The program's preloads and loaders must not run again.
      execArgv: [],
      env: { ...(!IS_DENO && process.env), NODE_OPTIONS: '' },
      workerData: { port: port2, replies },
      transferList: [port2],
    })
    worker.on('error', () => {})
    worker.unref()
    return { port: port1, replies }
  }
}
