// Loaded before each ts and js example: the names that the manual takes as given, and their types.
import { createClient, type SupabaseClient } from '@supabase/supabase-js'
import * as reviewops from 'reviewops'
import { Webhook } from 'standardwebhooks'

declare global {
  const accountId: string
  const organizationId: string
  const userId: string
  const shopId: string
  const reviewId: string
  const url: string
  const proxyUsed: string
  const accessToken: string
  const refreshToken: string
  const expiresAt: string
  const supabase: SupabaseClient
  const ops: reviewops.ReviewOps
  const worker: reviewops.ReviewOps
  const guestOps: reviewops.ReviewOps
  const logger: reviewops.Logger
  const entry: { screenshotPath: string }
  const file: Blob
  const page: import('playwright-core').Page
  const EdgeRuntime: { waitUntil(work: Promise<unknown>): void }
  const createLogger: typeof reviewops.createLogger
  const classifyError: typeof reviewops.classifyError
  function scrape(): Promise<string[]>
  function requestHandler(): Promise<void>
  function post(lease: reviewops.ReplyLease): Promise<void>
}

const { GIVEN = '', SUPABASE_URL = '', SUPABASE_SECRET_KEY = '', SUPABASE_PUBLISHABLE_KEY = '' } = process.env
const { values, ownerToken, guestToken, png } = JSON.parse(GIVEN)

function signedIn(token: string): SupabaseClient {
  return createClient(SUPABASE_URL, SUPABASE_PUBLISHABLE_KEY, { accessToken: async () => token })
}

function signedDelivery(): object {
  const secret = `whsec_${btoa(crypto.randomUUID())}`
  const [id, now, rawBody] = [crypto.randomUUID(), new Date(), '{"type":"alert.opened"}']
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': new Webhook(secret).sign(id, now, rawBody),
  }
  return { secret, rawBody, headers }
}

const withSecretKey = reviewops.createReviewOps(createClient(SUPABASE_URL, SUPABASE_SECRET_KEY))
const image = Buffer.from(png, 'base64')

Object.assign(globalThis, values, signedDelivery(), {
  url: SUPABASE_URL,
  proxyUsed: 'proxy-1.example.net:8080',
  accessToken: 'an access token',
  refreshToken: 'a refresh token',
  expiresAt: new Date(Date.now() + 3_600_000).toISOString(),
  supabase: signedIn(ownerToken),
  ops: withSecretKey,
  worker: withSecretKey,
  guestOps: reviewops.createReviewOps(signedIn(guestToken)),
  logger: reviewops.createLogger({
    url: SUPABASE_URL,
    key: SUPABASE_SECRET_KEY,
    organizationId: values.organizationId,
  }),
  file: new Blob([image]),
  page: { screenshot: async () => image },
  EdgeRuntime: { waitUntil: (work: Promise<unknown>) => work },
  createLogger: reviewops.createLogger,
  classifyError: reviewops.classifyError,
  scrape: async () => ['Good bread'],
  requestHandler: async () => {},
  post: async () => {},
})
