import { typeOfStatus } from '../../../supabase/functions/_shared/errors/error-types.ts'
import {
  type Operation,
  recognizePage,
} from '../../../supabase/functions/_shared/errors/pages/recognize-page.ts'
import type { Reply } from '../../../supabase/functions/_shared/errors/pages/reply.ts'

export interface Failure {
  errorType: string
  errorCode?: string
  errorMessage: string
}

/** The failure that a challenge, a bot wall or a login page is, whatever its status. */
export function judgePage(reply: Reply, operation: Operation): Failure | undefined {
  const sign = recognizePage(reply, operation)
  const { status = 200 } = reply
  return (
    sign && {
      errorType: sign.type,
      errorCode: status >= 400 ? `${status}` : undefined,
      errorMessage: sign.name,
    }
  )
}

export function judgeStatus({ status = 200 }: Reply): Failure | undefined {
  if (status < 400) return undefined
  return {
    errorType: typeOfStatus(status) ?? 'UNKNOWN',
    errorCode: `${status}`,
    errorMessage: `HTTP ${status}`,
  }
}
