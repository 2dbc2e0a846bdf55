import { accountRoutes } from '../_shared/contract/accounts.ts'
import { alertRoutes } from '../_shared/contract/alerts.ts'
import { credentialRoutes } from '../_shared/contract/credentials.ts'
import { diagnosisRoutes } from '../_shared/contract/diagnosis.ts'
import { exportRoutes } from '../_shared/contract/exports.ts'
import { fileRoutes } from '../_shared/contract/files.ts'
import { keyRoutes } from '../_shared/contract/keys.ts'
import { logRoutes } from '../_shared/contract/logs.ts'
import { lookupRoutes } from '../_shared/contract/lookups.ts'
import { organizationRoutes } from '../_shared/contract/organizations.ts'
import { peopleRoutes } from '../_shared/contract/people.ts'
import { replyRoutes } from '../_shared/contract/replies.ts'
import { reportRoutes } from '../_shared/contract/reports.ts'
import { reviewRoutes } from '../_shared/contract/reviews.ts'
import { authenticate, type CallerEnv } from '../_shared/http/authenticate.ts'
import { createApp } from '../_shared/http/create-app.ts'
import { serve } from '../_shared/http/serve.ts'
import { accountHandlers } from './accounts/handlers.ts'
import { alertHandlers } from './alerts/handlers.ts'
import { exportHandlers } from './exports/handlers.ts'
import { logHandlers } from './logs/handlers.ts'
import { lookupHandlers } from './lookups/handlers.ts'
import { diagnosisHandlers, reportHandlers } from './reports/handlers.ts'
import { fileHandlers } from './reviews/files.ts'
import { replyHandlers } from './reviews/replies.ts'
import { reviewHandlers } from './reviews/reviews.ts'
import { credentialHandlers } from './teams/credentials.ts'
import { keyHandlers } from './teams/keys.ts'
import { organizationHandlers } from './teams/organizations.ts'
import { peopleHandlers } from './teams/people.ts'

export const app = createApp<CallerEnv>('api')

// A person's token comes first: a request that has both runs under that person's RLS.
app.use(authenticate('user', 'secret'))

serve(app, accountRoutes, accountHandlers)
serve(app, alertRoutes, alertHandlers)
serve(app, exportRoutes, exportHandlers)
serve(app, logRoutes, logHandlers)
serve(app, lookupRoutes, lookupHandlers)
serve(app, reportRoutes, reportHandlers)
serve(app, diagnosisRoutes, diagnosisHandlers)
serve(app, reviewRoutes, reviewHandlers)
serve(app, replyRoutes, replyHandlers)
serve(app, fileRoutes, fileHandlers)
serve(app, organizationRoutes, organizationHandlers)
serve(app, peopleRoutes, peopleHandlers)
serve(app, keyRoutes, keyHandlers)
serve(app, credentialRoutes, credentialHandlers)
