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

// Large batches then wait for each other, so that one of the two connections stays free.
const largeBatches = new Turns(1)

// The operator's logs may use both, and the next batch is checked meanwhile, so that neither waits for the thread.
const secretKeyChecks = new Turns(1)
const secretKeyCommits = new Turns(2)

interface Share {
  work: Work
  endTurns: (() => void)[]
  endCheck?: () => void
}

const shares = new WeakMap<Request, Share>()

function shareOf(c: Context): Share {
  const share = shares.get(c.req.raw)
  if (!share) throw new Error('shareIsolate must come before a route that reads a batch.')
  return share
}

/** Resolves with the function that ends the turn early. Otherwise it ends with the reply. */
async function wait({ work, endTurns }: Share, turn: Promise<() => void>): Promise<() => void> {
  const end = await work.standAside(turn)
  endTurns.push(end)
  return end
}

/** Gives each request its `Work`, and ends its turns with its reply. */
export const shareIsolate: MiddlewareHandler = async (c, next) => {
  const share: Share = { work: new Work(), endTurns: [] }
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
  const share = shareOf(c)
  const { work, endTurns } = share
  const { organizationId } = c.var

  const bytes = await readBody(c.req.raw, MAX_BODY_BYTES, {
    allocate: work.allocate,
    async onSize(size) {
      work.bytes = Math.max(work.bytes, size)
      if (endTurns.length === 0 && size > (organizationId ? SMALL_BYTES : LARGE_BYTES[kind]))
        await wait(share, organizationId ? eachOrganization.take(organizationId) : secretKeyUploads.take())
    },
  })
  if (bytes.length <= LARGE_BYTES[kind]) return { bytes, work }
  if (organizationId || kind === 'reviews') await wait(share, largeBatches.take())
  else share.endCheck = await wait(share, secretKeyChecks.take())
  return { bytes, work }
}

/** Resolves when a batch of logs that has been checked may go to the database. */
export async function turnToCommit(c: Context): Promise<void> {
  const share = shareOf(c)
  if (!share.endCheck) return
  await wait(share, secretKeyCommits.take())
  share.endCheck()
}

/** Runs other long work on the database in turn with the large batches. */
export async function asLargeBatch<T>(task: () => Promise<T>): Promise<T> {
  const end = await largeBatches.take()
  return task().finally(end)
}
