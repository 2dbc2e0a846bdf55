import type { replyLease } from '../../supabase/functions/_shared/contract/replies.ts'
import type { Infer } from '../../supabase/functions/_shared/contract/route.ts'
import type { Input, RouteCall } from './route.ts'
import type { FromSql, SqlRow } from './rows.ts'

/** A reply that one worker holds until `leaseEndsAt`. With `possiblyPosted`, look at the platform first. */
export type ReplyLease = FromSql<Infer<typeof replyLease>, SqlRow<'reply_lease'>>
export type ReplyOutcome = Input<'POST api/reply-leases/:id/report'>

export function repliesClient(route: RouteCall) {
  return {
    /** Writes or edits a review's reply, tries a failed one again, or settles a conflict in its favour. */
    write: route('PUT api/reviews/:id/reply'),
    /** Cancels a reply that has not left yet, or has it deleted from the platform. In a conflict, the platform's stays. */
    withdraw: route('DELETE api/reviews/:id/reply'),
    /** For workers, with the secret key: leases the replies that have been due longest. */
    claim: route('POST api/reply-leases'),
    /** Keeps a lease for longer. Throws LEASE_LOST if it has ended. */
    renew: route('POST api/reply-leases/:id/renew'),
    /** Ends a lease with its outcome. Throws LEASE_LOST if it has ended. */
    report: route('POST api/reply-leases/:id/report'),
  }
}
