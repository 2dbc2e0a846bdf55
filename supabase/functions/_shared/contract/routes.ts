// Every route. Only scripts, tests and the client's types import this: a function loads its own routes alone.
import { accountRoutes } from './accounts.ts'
import { alertRoutes } from './alerts.ts'
import { archiveRoutes } from './archives.ts'
import { credentialRoutes } from './credentials.ts'
import { diagnosisRoutes } from './diagnosis.ts'
import { exportRoutes } from './exports.ts'
import { fileRoutes } from './files.ts'
import { ingestRoutes } from './ingest.ts'
import { keyRoutes } from './keys.ts'
import { logRoutes } from './logs.ts'
import { lookupRoutes } from './lookups.ts'
import { maintenanceRoutes } from './maintenance.ts'
import { metricsRoutes } from './metrics.ts'
import { organizationRoutes } from './organizations.ts'
import { otlpRoutes } from './otlp.ts'
import { peopleRoutes } from './people.ts'
import { replyRoutes } from './replies.ts'
import { reportRoutes } from './reports.ts'
import { reviewRoutes } from './reviews.ts'

export const ROUTE_TABLES = {
  accounts: accountRoutes,
  alerts: alertRoutes,
  logs: logRoutes,
  lookups: lookupRoutes,
  reports: reportRoutes,
  diagnosis: diagnosisRoutes,
  reviews: reviewRoutes,
  replies: replyRoutes,
  exports: exportRoutes,
  files: fileRoutes,
  organizations: organizationRoutes,
  people: peopleRoutes,
  keys: keyRoutes,
  credentials: credentialRoutes,
  ingest: ingestRoutes,
  otlp: otlpRoutes,
  maintenance: maintenanceRoutes,
  archives: archiveRoutes,
  metrics: metricsRoutes,
}

type Tables = typeof ROUTE_TABLES

export type RouteName = { [Domain in keyof Tables]: keyof Tables[Domain] }[keyof Tables]

export type RouteNamed<Name extends RouteName> = {
  [Domain in keyof Tables]: Name extends keyof Tables[Domain] ? Tables[Domain][Name] : never
}[keyof Tables]
