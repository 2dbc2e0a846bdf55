import { createAdminClient } from '@supabase/server/core'
import type { Context } from 'hono'
import type { ImageType } from '../../_shared/contract/files.ts'
import { found } from '../../_shared/http/validate.ts'
import { type SignedUpload, signUpload } from '../../_shared/storage/files.ts'
import { type IngestEnv, storeBatch } from '../admission.ts'

export async function signScreenshot(
  c: Context<IngestEnv>,
  accountId: string,
  contentType: ImageType,
): Promise<SignedUpload> {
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
  return signUpload(createAdminClient().storage, 'screenshots', folder, contentType)
}
