import type { Client } from 'pg'
import { count } from '../terminal/format.ts'
import type { Finding } from './finding.ts'

const LATE_SECONDS = 300

/** A note for each published topic, which becomes a warning when it falls behind. */
export async function kafkaFindings(db: Client): Promise<Finding[]> {
  const { rows: installed } = await db.query(
    "select to_regproc('public.publishing_status') is not null as found",
  )
  const { rows } = installed[0].found
    ? await db.query('select * from public.publishing_status()')
    : { rows: [] }
  return rows.map(({ topic, queued_rows, lag_seconds, is_copying_history }): Finding => {
    const isLate = lag_seconds > LATE_SECONDS
    const history = is_copying_history ? ', behind the rows from before it began' : ''
    return {
      rule: 'kafka_lag',
      level: isLate ? 'warning' : 'note',
      object: `The Kafka topic ${topic}`,
      problem: `has a lag of ${count(lag_seconds)} s, with ${count(Number(queued_rows))} new rows waiting${history}`,
      remedy: `${isLate ? 'No month is dropped while it has rows to publish. Run' : 'Keep running'} reviewops kafka publish, or turn it off: reviewops kafka off --topic ${topic}`,
    }
  })
}
