import type { z } from 'zod'
import type {
  leaseRenewal,
  newReply,
  replyClaim,
  replyOutcome,
} from '../../supabase/functions/_shared/reply-requests.ts'
import { type Invoke, path } from './invoke.ts'
import type { Review } from './reviews.ts'
import type { CompositeRow } from './rows.ts'

/** A reply that one worker holds until `leaseEndsAt`. With `possiblyPosted`, look at the platform first. */
export type ReplyLease = Omit<
  CompositeRow<'reply_lease', 'externalBusinessId'>,
  'operationType' | 'content'
> &
  (
    | { operationType: 'ADD_REPLY' | 'UPDATE_REPLY'; content: string }
    | { operationType: 'DELETE_REPLY'; content: null }
  )

export type ReplyOutcome = z.input<typeof replyOutcome>

export interface RepliesClient {
  /** Writes or edits a review's reply, or tries a failed one again. */
  write(reviewId: string, reply: z.input<typeof newReply>): Promise<Review>
  /** Cancels a reply that has not left yet, or has it deleted from the platform. */
  withdraw(reviewId: string): Promise<Review>
  /** For workers, with the secret key: leases the replies that have been due longest. */
  claim(claim?: z.input<typeof replyClaim>): Promise<{ items: ReplyLease[] }>
  /** Keeps a lease for longer. Throws LEASE_LOST if it has ended. */
  renew(leaseId: string, renewal?: z.input<typeof leaseRenewal>): Promise<{ leaseEndsAt: string }>
  /** Ends a lease with its outcome. Throws LEASE_LOST if it has ended. */
  report(leaseId: string, outcome: ReplyOutcome): Promise<Review>
}

export function repliesClient(invoke: Invoke): RepliesClient {
  return {
    write: (reviewId, reply) => invoke('PUT', path`api/reviews/${reviewId}/reply`, reply),
    withdraw: (reviewId) => invoke('DELETE', path`api/reviews/${reviewId}/reply`),
    claim: (claim) => invoke('POST', 'api/reply-leases', claim),
    renew: (leaseId, renewal) => invoke('POST', path`api/reply-leases/${leaseId}/renew`, renewal),
    report: (leaseId, outcome) => invoke('POST', path`api/reply-leases/${leaseId}/report`, outcome),
  }
}
