import { newOperationType, newPlatform } from '../lookup-requests.ts'
import { type RouteDoc, read } from './route-doc.ts'

export const routes: RouteDoc[] = [
  {
    method: 'POST',
    path: '/api/platforms',
    summary: 'Add a platform. Safe to repeat.',
    auth: ['secretKey'],
    body: newPlatform,
    reply: '{id, name}.',
  },
  read('platforms', 'List the platforms.', undefined, '{items}.'),
  {
    method: 'POST',
    path: '/api/operations',
    summary: 'Add an operation type. Safe to repeat.',
    auth: ['secretKey'],
    body: newOperationType,
    reply: '{id, isLoginAttempt}.',
  },
  read('operations', 'List the operation types.', undefined, '{items}.'),
]
