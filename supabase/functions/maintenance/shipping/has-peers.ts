import type { ClickHouse } from '../../_shared/clickhouse/connection.ts'

const NO_GRANT =
  'ClickHouse has no tables yet, and its user may not check whether it is a cluster. ' +
  'Run `reviewops clickhouse setup`, or have an admin run: GRANT SELECT ON system.clusters TO <user>'

/** Whether the server is one node of several. */
export async function hasPeers(clickhouse: ClickHouse): Promise<boolean> {
  try {
    const peers = await clickhouse.select(
      'select cluster from system.clusters where shard_num > 1 or replica_num > 1 limit 1',
    )
    return peers.length > 0
  } catch (error) {
    // A user whose grants end at our database. Guessing "no" would leave a cluster with tables on one node.
    if (/Not enough privileges/.test((error as Error).message)) throw new Error(NO_GRANT, { cause: error })
    throw error
  }
}
