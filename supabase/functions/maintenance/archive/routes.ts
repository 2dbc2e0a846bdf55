import { Hono } from 'hono'
import {
  type ArchiveList,
  archivingRequest,
  type PartitionRetention,
  restoreRequest,
} from '../../_shared/contract/archives.ts'
import { bodyOf } from '../../_shared/http/validate.ts'
import { call, SERVICE, type Sql, transact } from '../../_shared/postgres/database.ts'
import { restoreNextFile } from './restore-next-file.ts'
import { projectBucket } from './storage.ts'

async function listArchives(sql: Sql): Promise<ArchiveList> {
  const [paused] = await sql.call<string>('private.setting', { name: 'archive_paused' })
  const items = await sql.select<PartitionRetention>(
    `select to_char(month, 'YYYY-MM') as month, status, phase, due_at, expires_at, held_until,
       files, rows, bytes, postgres_bytes
     from private.partition_retention
     order by month desc, status`,
  )
  return { paused: paused === 'true', items }
}

export const archiveRoutes = new Hono()

archiveRoutes.get('/archives', async (c) => c.json(await transact(SERVICE, listArchives)))

archiveRoutes.put('/archiving', async (c) => {
  const { paused } = await bodyOf(c, archivingRequest)
  await call(SERVICE, 'private.pause_archiving', { paused })
  return c.json({ paused })
})

archiveRoutes.post('/restores', async (c) => {
  const { holdDays, ...key } = await bodyOf(c, restoreRequest)
  return c.json(await restoreNextFile(projectBucket(), key, holdDays))
})
