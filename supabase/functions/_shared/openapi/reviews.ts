import { z } from 'zod'
import { leaseRenewal, newReply, replyClaim, replyOutcome } from '../reply-requests.ts'
import { fetchedReview } from '../review.ts'
import {
  logsExportQuery,
  reviewsExportQuery,
  reviewsQuery,
  shopQuery,
  shopsQuery,
} from '../review-requests.ts'
import { type RouteDoc, read } from './route-doc.ts'

const FIGURES = 'reviewCount, averageRating, repliedCount, replyRate, medianReplySeconds'
const EXPORT_PART = '{text, rowCount, nextCursor}. The file is the text of every part, joined.'

function lease(path: string, summary: string, body: z.ZodType, reply: string): RouteDoc {
  return { method: 'POST', path: `/api/reply-leases${path}`, summary, auth: ['secretKey'], body, reply }
}

export const routes: RouteDoc[] = [
  {
    method: 'POST',
    path: '/ingest/reviews',
    summary: 'Store up to 5,000 fetched reviews. A bare array, NDJSON and gzip are taken too.',
    auth: ['secretKey', 'tenantKey'],
    body: z.object({ reviews: z.array(fetchedReview) }),
    reply: '{inserted, updated, unchanged, rejected: [{index, code, message}]}, once committed.',
  },
  read('reviews', 'List and search reviews, newest first.', reviewsQuery, '{items, nextCursor}.'),
  read('reviews/:id', 'One review.', undefined, 'The review, with reviewType, replyState and reply.'),
  read(
    'shops',
    'List shops with their figures.',
    shopsQuery,
    `{items: [{id, name, ${FIGURES}}], nextCursor}.`,
  ),
  read('shops/:id', "A shop's rating trend.", shopQuery, `The shop, with trend: [{startsOn, ${FIGURES}}].`),
  read('exports/reviews', 'A part of a CSV or NDJSON file of reviews.', reviewsExportQuery, EXPORT_PART),
  read('exports/logs', 'A part of a CSV or NDJSON file of log entries.', logsExportQuery, EXPORT_PART),
  {
    method: 'PUT',
    path: '/api/reviews/:id/reply',
    summary: 'Write or edit a reply, or try a failed one again.',
    auth: ['user', 'secretKey'],
    body: newReply,
    reply: 'The review.',
  },
  {
    method: 'DELETE',
    path: '/api/reviews/:id/reply',
    summary: 'Withdraw a reply.',
    auth: ['user', 'secretKey'],
    reply: 'The review.',
  },
  lease(
    '',
    'Claim replies that are due.',
    replyClaim,
    '{items: [{leaseId, leaseEndsAt, operationType, content, possiblyPosted, attempt, accountId, externalShopId, externalReviewId}]}.',
  ),
  lease('/:id/renew', 'Keep a lease for longer. 409 if it is lost.', leaseRenewal, '{leaseEndsAt}.'),
  lease(
    '/:id/report',
    'Report the outcome and end the lease. 409 if it is lost.',
    replyOutcome,
    'The review.',
  ),
]
