import { createApp } from '../_shared/create-app.ts'
import { readBatch } from '../_shared/read-batch.ts'
import { admit, type IngestEnv } from './admission.ts'
import { otlpRoutes } from './otlp/routes.ts'
import { reviewRoutes } from './reviews.ts'
import { screenshotRoutes } from './screenshots.ts'
import { storeLogs } from './store-logs.ts'

export const app = createApp<IngestEnv>('ingest')

app.use(admit)
app.post('/logs', async (c) => c.json(await storeLogs(c, await readBatch(c.req.raw, 'logs'))))
app.route('/', reviewRoutes)
app.route('/', otlpRoutes)
app.route('/', screenshotRoutes)
