import { ingestRoutes } from '../_shared/contract/ingest.ts'
import { otlpRoutes } from '../_shared/contract/otlp.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { serve } from '../_shared/http/serve.ts'
import { admit, type IngestEnv } from './admission.ts'
import { receiveLogs } from './logs/receive-logs.ts'
import { otlpHandlers, refuseAsOtlp } from './otlp/handlers.ts'
import { storeReviews } from './reviews/store-reviews.ts'
import { signScreenshot } from './screenshots/sign-screenshot.ts'
import { shareIsolate } from './sharing/share-isolate.ts'

export const app = createApp<IngestEnv>('ingest')

app.use('/v1/*', refuseAsOtlp)
app.use(shareIsolate, admit)
serve(app, ingestRoutes, {
  'POST ingest/logs': (_, c) => receiveLogs(c),
  'POST ingest/reviews': (_, c) => storeReviews(c),
  'POST ingest/screenshots': ({ body }, c) => signScreenshot(c, body.accountId, body.contentType),
})
serve(app, otlpRoutes, otlpHandlers)
