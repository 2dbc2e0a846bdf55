import type { ReportQuery, ReportRange } from '../log-queries.ts'
import type { Condition } from './cells.ts'

export type DiagnosisQuery = ReportQuery & { accountId?: string }

export interface UsualError {
  errorType: string
  /** The percentage of the newest 1,000 failures that have this type. */
  share: number
  /** Their commonest message, without its ids and numbers. Null if they have none. */
  pattern: string | null
  example: string | null
}

/** A set of operations that failed more than the rest. Rates are 0 to 100. */
export interface Incident {
  sentence: string
  /** Its operations, from when it began to when it ended. */
  total: number
  failed: number
  failureRate: number
  /** The rate of the other operations that are alike in the other findings. */
  restFailureRate: number
  /** The failures that it accounts for: those beyond what the rest's rate would give. */
  excessFailures: number
  /** The same, as a percentage of all failures in the range. */
  shareOfFailures: number
  usualError: UsualError
  /** Its first failure, or the one at which its failure rate rose. */
  beganAt: string
  /** False when it was failing from its first operations in the range, so may have begun earlier. */
  beganInRange: boolean
  /** Null unless it is seen to have recovered. */
  endedAt: string | null
}

export interface Finding extends Condition, Incident {
  /** The other half of a pair: only operations that have both values are to blame. */
  and: Condition | null
  /** The finding in a few words, such as "GET_REVIEWS on platform-b". */
  label: string
  /** Other values that cover exactly the same operations, and so could be the cause instead. */
  lookalikes: Condition[]
}

export interface Diagnosis {
  /** What was read, which leaves out archived months and all but the fleet's newest 2 million entries. */
  range: ReportRange
  total: number
  failed: number
  /** Whether causes were sought in a sample. Only `restFailureRate` and what follows from it are then estimates. */
  sampled: boolean
  /** Likeliest cause first. Empty when nothing stands out. */
  items: Finding[]
  /** Periods in which everything failed more, so that no value is to blame. */
  outages: Incident[]
}
