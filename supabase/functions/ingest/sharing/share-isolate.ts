import type { Context, MiddlewareHandler } from 'hono'
import { MAX_BODY_BYTES, readBody } from '../../_shared/http/read-body.ts'
import type { IngestEnv } from '../admission.ts'
import { Turns } from './turns.ts'
import { SMALL_BYTES, Work } from './work.ts'

/** From this size a batch holds a connection for tenths of a second. Reviews are indexed for search, which is slower. */
const LARGE_BYTES = { logs: 1024 * 1024, reviews: 256 * 1024 }

// A sender waits for itself before its body is read, which bounds memory. A slow upload then holds up no one else.
const eachOrganization = new Turns(1)
const secretKeyUploads = new Turns(4)

// Large batches then wait for each other, so that one of the two connections stays free. The operator's logs may use both.
const largeBatches = new Turns(1)
const secretKeyLogs = new Turns(2)

const shares = new WeakMap<Request, { work: Work; endTurns: (() => void)[] }>()

/** Gives each request its `Work`, and ends its turns with its reply. */
export const shareIsolate: MiddlewareHandler = async (c, next) => {
  const share = { work: new Work(), endTurns: [] as (() => void)[] }
  shares.set(c.req.raw, share)
  try {
    await share.work.run(next)
  } finally {
    for (const end of share.endTurns) end()
  }
}

/** The unzipped body of a batch, once it is the batch's turn. */
export async function readInTurn(
  c: Context<IngestEnv>,
  kind: keyof typeof LARGE_BYTES,
): Promise<{ bytes: Uint8Array; work: Work }> {
  const share = shares.get(c.req.raw)
  if (!share) throw new Error('shareIsolate must come before a route that reads a batch.')
  const { work, endTurns } = share
  const { organizationId } = c.var
  const wait = async (turn: Promise<() => void>): Promise<void> => {
    endTurns.push(await work.standAside(turn))
  }

  const bytes = await readBody(c.req.raw, MAX_BODY_BYTES, {
    allocate: work.allocate,
    async onSize(size) {
      work.bytes = Math.max(work.bytes, size)
      if (endTurns.length === 0 && size > (organizationId ? SMALL_BYTES : LARGE_BYTES[kind]))
        await wait(organizationId ? eachOrganization.take(organizationId) : secretKeyUploads.take())
    },
  })
  if (bytes.length > LARGE_BYTES[kind])
    await wait((organizationId || kind === 'reviews' ? largeBatches : secretKeyLogs).take())
  return { bytes, work }
}
