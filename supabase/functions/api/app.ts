import { accountRoutes } from '../_shared/contract/accounts.ts'
import { authenticate, type CallerEnv } from '../_shared/http/authenticate.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { serve } from '../_shared/http/serve.ts'
import { accountHandlers } from './accounts/handlers.ts'
import { alertRoutes } from './routes/alerts.ts'
import { credentialRoutes } from './routes/credentials.ts'
import { exportRoutes } from './routes/exports.ts'
import { fileRoutes } from './routes/files.ts'
import { keyRoutes } from './routes/keys.ts'
import { logRoutes } from './routes/logs.ts'
import { lookupRoutes } from './routes/lookups.ts'
import { replyRoutes } from './routes/replies.ts'
import { reportRoutes } from './routes/reports.ts'
import { reviewRoutes } from './routes/reviews.ts'
import { teamRoutes } from './routes/teams.ts'
import { whyRoutes } from './routes/why.ts'

export const app = createApp<CallerEnv>('api')

// A person's token comes first: a request that has both runs under that person's RLS.
app.use(authenticate('user', 'secret'))

serve(app, accountRoutes, accountHandlers)
app.route('/', alertRoutes)
app.route('/', credentialRoutes)
app.route('/', exportRoutes)
app.route('/', fileRoutes)
app.route('/', keyRoutes)
app.route('/', logRoutes)
app.route('/', lookupRoutes)
app.route('/', replyRoutes)
app.route('/', reportRoutes)
app.route('/', reviewRoutes)
app.route('/', teamRoutes)
app.route('/', whyRoutes)
