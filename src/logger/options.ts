import type { Tags } from '../../supabase/functions/_shared/contract/entry-fields.ts'
import { isMap, tagsProblem } from '../../supabase/functions/_shared/contract/tags.ts'
import { keyPrefix } from '../../supabase/functions/_shared/contract/tenant-key.ts'
import type { Drop, LoggerError } from './stats.ts'

/** Somewhere other than ingest that takes entries, such as `kafkaTopic` of `reviewops/kafka`. */
export interface Destination {
  /** For messages. */
  name: string
  /** Takes NDJSON. It resolves once the lines are safe there; if it rejects, they are sent again. */
  send(lines: Uint8Array): Promise<void>
}

export interface LoggerOptions {
  /** The Supabase project's URL. It may come straight from `process.env`: a missing one throws. */
  url?: string | undefined
  /** The project's secret key, or an organization's `rok_` key. A missing one throws. */
  key?: string | undefined
  /** In place of `url` and `key`. */
  destination?: Destination
  /** With the secret key: the organization of the accounts that entries give by name. */
  organizationId?: string
  /** Added to every entry. An entry's own tag of the same name wins. */
  tags?: Tags
  /** A folder where entries wait on disk, so that they outlive a crash. Node only. */
  spoolDir?: string
  /** Entries in a full batch, which is sent at once. Default 5,000, which is also the most. */
  batchSize?: number
  /**
   * The longest that an entry waits for its batch to fill. By default a second after a quiet spell, and 10 while
   * entries keep coming, since each request is billed.
   */
  flushIntervalMs?: number
  /** Batches being sent at one time. Default 3. */
  maxInFlight?: number
  /** Memory for undelivered entries; past it, new entries are dropped. Default 64 MiB. */
  maxBufferBytes?: number
  /** Size of the spool folder; past it, new entries are held in memory only. Default 256 MiB. */
  maxSpoolBytes?: number
  /** The time that one request may take. Default 30,000. */
  requestTimeoutMs?: number
  /** How long `flush()`, `close()` and a normal exit wait while nothing gets through. Default 15,000. */
  flushTimeoutMs?: number
  /**
   * How long delivery may hold up an end by SIGINT, SIGTERM, an uncaught error or `process.exit()`. Default 1,200.
   * With 0 nothing is sent then, and the logger listens for no signal.
   */
  exitTimeoutMs?: number
  /** Compress requests, trading CPU for bandwidth. Default false. */
  gzip?: boolean
  /** Replaces the global `fetch`, for example to go through a proxy. */
  fetch?: typeof fetch
  /** Told when sending or spooling fails. The entries are still held. Default: a line on stderr. */
  onError?: (error: LoggerError) => void
  /** Told of entries that will not reach the database. Default: a line on stderr. */
  onDrop?: (drop: Drop) => void
}

/** `setTimeout` fires at once when given more than this. */
export const MAX_DELAY_MS = 2 ** 31 - 1
const MIB = 1024 * 1024

interface Limits {
  fallback: number | undefined
  min?: number
  max: number
}

const NUMBERS = {
  batchSize: { fallback: 5000, max: 5000 },
  flushIntervalMs: { fallback: undefined, max: MAX_DELAY_MS },
  maxInFlight: { fallback: 3, max: 64 },
  maxBufferBytes: { fallback: 64 * MIB, max: Number.MAX_SAFE_INTEGER },
  maxSpoolBytes: { fallback: 256 * MIB, max: Number.MAX_SAFE_INTEGER },
  requestTimeoutMs: { fallback: 30_000, max: MAX_DELAY_MS },
  flushTimeoutMs: { fallback: 15_000, max: MAX_DELAY_MS },
  // pm2 kills a process 1.6 s after its signal.
  exitTimeoutMs: { fallback: 1200, min: 0, max: MAX_DELAY_MS },
}

type NumberName = keyof typeof NUMBERS
export type Settings = LoggerOptions &
  Record<Exclude<NumberName, 'flushIntervalMs'>, number> & {
    endpoint: string
    key: string
    writtenWith?: string
  }

function ingestEndpoint(url: unknown): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    // The value is not repeated, since it may be a database URL or a key given by mistake.
    throw new TypeError(
      "reviewops: `url` must be the Supabase project's URL, such as https://abc.supabase.co",
    )
  }
  const base = parsed.pathname.replace(/(?:\/functions\/v1)?(?:\/ingest(?:\/logs)?)?\/*$/, '')
  return `${parsed.origin}${base}/functions/v1/ingest/logs`
}

function checkedKey(key: unknown): string {
  const trimmed = typeof key === 'string' ? key.trim() : ''
  if (/^[!-~]+$/.test(trimmed)) return trimmed
  throw new TypeError("reviewops: `key` must be the project's secret key or an organization's rok_ key")
}

function checkedOrganization(id: unknown): string | undefined {
  if (id === undefined || id === null || id === '') return undefined
  if (typeof id === 'string' && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) return id
  throw new TypeError('reviewops: `organizationId` must be a UUID. See: reviewops organizations list')
}

/** A tag that ingest refuses would cost every entry. */
function checkedTags(tags: unknown): Tags | undefined {
  if (tags === undefined || tags === null) return undefined
  const problem = isMap(tags) ? tagsProblem(tags) : "must be an object, such as { job: 'nightly' }"
  if (problem) throw new TypeError(`reviewops: \`tags\`: ${problem}`)
  return { ...(tags as Tags) }
}

/** Fills in the defaults, and throws for an option that can never work. */
export function resolveOptions(options: LoggerOptions): Settings {
  const settings = {
    ...options,
    endpoint: options?.destination?.name ?? ingestEndpoint(options?.url),
    key: options.destination ? '' : checkedKey(options.key),
    organizationId: checkedOrganization(options.organizationId),
    tags: checkedTags(options.tags),
  } as Settings
  settings.writtenWith = keyPrefix(settings.key)
  for (const name of Object.keys(NUMBERS) as NumberName[]) {
    const { fallback, min = 1, max }: Limits = NUMBERS[name]
    const value = options[name] ?? fallback
    if (value !== undefined && (!Number.isInteger(value) || value < min || value > max)) {
      throw new RangeError(
        `reviewops: \`${name}\` must be a whole number from ${min} to ${max}, not ${value}`,
      )
    }
    Object.assign(settings, { [name]: value })
  }
  return settings
}
