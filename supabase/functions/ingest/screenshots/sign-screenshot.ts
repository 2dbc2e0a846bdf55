import { createAdminClient } from '@supabase/server/core'
import { Hono } from 'hono'
import { newScreenshot } from '../../_shared/file-requests.ts'
import { bodyOf, found } from '../../_shared/http/validate.ts'
import { signUpload } from '../../_shared/storage/files.ts'
import { type IngestEnv, storeBatch } from '../admission.ts'

export const screenshotRoutes = new Hono<IngestEnv>()

screenshotRoutes.post('/screenshots', async (c) => {
  const { accountId, contentType } = await bodyOf(c, newScreenshot)
  const { organizationId } = await storeBatch(
    c,
    async (sql) => {
      const [account] = await sql.select<{ organizationId: string }>(
        `select organization_id from public.platform_accounts
         where id = $1 and organization_id = coalesce($2, organization_id)`,
        [accountId, c.var.organizationId],
      )
      return found(account, `account ${accountId}`)
    },
    () => 1,
  )
  const folder = `${organizationId}/${accountId.toLowerCase()}`
  return c.json(await signUpload(createAdminClient().storage, 'screenshots', folder, contentType))
})
