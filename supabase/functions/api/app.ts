import { accountRoutes } from '../_shared/contract/accounts.ts'
import { alertRoutes } from '../_shared/contract/alerts.ts'
import { diagnosisRoutes } from '../_shared/contract/diagnosis.ts'
import { logRoutes } from '../_shared/contract/logs.ts'
import { lookupRoutes } from '../_shared/contract/lookups.ts'
import { reportRoutes } from '../_shared/contract/reports.ts'
import { authenticate, type CallerEnv } from '../_shared/http/authenticate.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { serve } from '../_shared/http/serve.ts'
import { accountHandlers } from './accounts/handlers.ts'
import { alertHandlers } from './alerts/handlers.ts'
import { logHandlers } from './logs/handlers.ts'
import { lookupHandlers } from './lookups/handlers.ts'
import { diagnosisHandlers, reportHandlers } from './reports/handlers.ts'
import { credentialRoutes } from './routes/credentials.ts'
import { exportRoutes } from './routes/exports.ts'
import { fileRoutes } from './routes/files.ts'
import { keyRoutes } from './routes/keys.ts'
import { replyRoutes } from './routes/replies.ts'
import { reviewRoutes } from './routes/reviews.ts'
import { teamRoutes } from './routes/teams.ts'

export const app = createApp<CallerEnv>('api')

// A person's token comes first: a request that has both runs under that person's RLS.
app.use(authenticate('user', 'secret'))

serve(app, accountRoutes, accountHandlers)
serve(app, alertRoutes, alertHandlers)
app.route('/', credentialRoutes)
app.route('/', exportRoutes)
app.route('/', fileRoutes)
app.route('/', keyRoutes)
serve(app, logRoutes, logHandlers)
serve(app, lookupRoutes, lookupHandlers)
app.route('/', replyRoutes)
serve(app, reportRoutes, reportHandlers)
app.route('/', reviewRoutes)
app.route('/', teamRoutes)
serve(app, diagnosisRoutes, diagnosisHandlers)
