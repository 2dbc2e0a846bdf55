import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { test } from 'node:test'
import { connectClickHouse } from '../../_shared/clickhouse/connection.ts'
import { hasPeers } from './has-peers.ts'

// The embedded engine has no users, so a server's refusal is stood in for.
const REFUSAL =
  "Code: 497. DB::Exception: reviewops: Not enough privileges. To execute this query, it's necessary to have " +
  'the grant SELECT(cluster, shard_num, replica_num) ON system.clusters. (ACCESS_DENIED) (version 25.8.1.1)'

test('a user that is limited to our database is told both ways on', async (t) => {
  const server = createServer((_request, response) => response.writeHead(403).end(REFUSAL))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const clickhouse = connectClickHouse(`http://127.0.0.1:${server.address().port}/reviewops`)
  t.after(() => clickhouse.close().then(() => server.close()))
  await assert.rejects(hasPeers(clickhouse), /reviewops clickhouse setup.*GRANT SELECT ON system\.clusters/)
})
