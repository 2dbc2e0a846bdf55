import { createApp } from '../_shared/http/create-app.ts'
import { SERVICE, transact } from '../_shared/postgres/database.ts'
import { admitScraper } from './admit-scraper.ts'
import { exposition, type Sample } from './exposition.ts'

const SAMPLES = 'select * from private.counter_samples() union all select * from private.gauge_samples()'

export const app = createApp('metrics')

// Declared in contract/metrics.ts. `serve` would load zod at each start, and there is no input to check.
app.get('/', admitScraper, async (c) => {
  const samples = await transact(SERVICE, (sql) => sql.select<Sample>(SAMPLES))
  return c.text(exposition(samples), 200, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' })
})
