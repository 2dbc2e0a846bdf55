import type { SupabaseClient } from '@supabase/supabase-js'
import { maintenanceApi } from '../maintenance/maintenance-api.ts'
import { SHIPPING_IS_OFF } from './status.ts'

/** Calls the shipping job until nothing waits, and returns how many rows it sent. */
export async function shipAll(
  supabase: SupabaseClient,
  onProgress: (shipped: number) => void = () => {},
): Promise<number> {
  const api = maintenanceApi(supabase)
  let shipped = 0
  for (let done = false; !done; ) {
    const reply = await api.runJobs(['shipping'])
    const result = reply.jobs.shipping
    if (result?.error !== undefined) throw new Error(result.error)
    if (typeof result?.shipped !== 'number') throw new Error(SHIPPING_IS_OFF)
    shipped += result.shipped
    onProgress(shipped)
    done = reply.done
  }
  return shipped
}
