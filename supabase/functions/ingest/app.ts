import { CLOCK_HEADER } from '../_shared/contract/clock.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { admit, type IngestEnv } from './admission.ts'
import { readBatch } from './batch/read-batch.ts'
import { storeLogs } from './logs/store-logs.ts'
import { wrongClock } from './logs/wrong-clock.ts'
import { otlpRoutes } from './otlp/routes.ts'
import { reviewRoutes } from './reviews/store-reviews.ts'
import { screenshotRoutes } from './screenshots/sign-screenshot.ts'

export const app = createApp<IngestEnv>('ingest')

app.use(admit)
app.post('/logs', async (c) => {
  const clock = c.req.header(CLOCK_HEADER)
  // The clock is judged before a slow upload, and the server's is read after it.
  const error = wrongClock(clock)
  const batch = await readBatch(c.req.raw, 'logs')
  if (error) return c.json({ error, serverTime: Date.now() }, 409)
  const result = await storeLogs(c, batch)
  return c.json(clock ? { ...result, serverTime: Date.now() } : result)
})
app.route('/', reviewRoutes)
app.route('/', otlpRoutes)
app.route('/', screenshotRoutes)
