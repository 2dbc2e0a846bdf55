import { archivingRequest, restoreRequest } from '../archive-requests.ts'
import { maintenanceRequest } from '../maintenance-requests.ts'
import type { RouteDoc } from './route-doc.ts'

export const routes: RouteDoc[] = [
  {
    method: 'POST',
    path: '/maintenance',
    summary: 'Do a bounded piece of each upkeep job. Call again until done.',
    auth: ['secretKey'],
    body: maintenanceRequest,
    reply:
      '{done, ok, runId, jobs}: each job with its figures, or its error. The schedule gets 202 and {runId} at once.',
  },
  {
    method: 'GET',
    path: '/maintenance/setup',
    summary: 'Show what the functions make of their settings.',
    auth: ['secretKey'],
    reply: '{allowedOrigins, database: {host, port, sslmode} or {error}, holdsSigningKey}.',
  },
  {
    method: 'GET',
    path: '/maintenance/archives',
    summary: 'List the partitions of the log, each with its archive.',
    auth: ['secretKey'],
    reply:
      '{paused, items: [{month, status, phase, dueAt, expiresAt, heldUntil, files, rows, bytes, postgresBytes}]}.',
  },
  {
    method: 'PUT',
    path: '/maintenance/archiving',
    summary: 'Pause or resume archiving and expiry.',
    auth: ['secretKey'],
    body: archivingRequest,
    reply: '{paused}.',
  },
  {
    method: 'POST',
    path: '/maintenance/restores',
    summary: 'Load the next file of an archive back into the database. Call again until done.',
    auth: ['secretKey'],
    body: restoreRequest,
    reply: '{done, month, status, heldUntil}.',
  },
]
