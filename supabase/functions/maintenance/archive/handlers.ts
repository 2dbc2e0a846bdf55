import type { ArchiveList, archiveRoutes, PartitionRetention } from '../../_shared/contract/archives.ts'
import type { CredentialEnv, Handlers } from '../../_shared/http/serve.ts'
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

export const archiveHandlers: Handlers<typeof archiveRoutes, CredentialEnv> = {
  'GET maintenance/archives': () => transact(SERVICE, listArchives),

  'PUT maintenance/archiving': async ({ body }) => {
    await call(SERVICE, 'private.pause_archiving', body)
    return body
  },

  'POST maintenance/restores': ({ body: { holdDays, ...key } }) =>
    restoreNextFile(projectBucket(), key, holdDays),
}
