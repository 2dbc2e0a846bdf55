import type { ReactNode } from 'react'
import type { Alert } from '../../client/alerts.ts'
import { useIsAdminOf } from '../auth/viewer.ts'
import { ops } from '../backend.ts'
import { UntilMenu } from '../ui/until-menu.tsx'

export function isMuted({ mutedUntil }: Alert): boolean {
  return mutedUntil !== null && Date.parse(mutedUntil) > Date.now()
}

/** A resolved alert has it only to end a mute, which would also cover its next opening. */
export function MuteButton({ alert }: { alert: Alert }): ReactNode {
  if (!useIsAdminOf(alert.organizationId) || (alert.resolvedAt && !isMuted(alert))) return null
  return (
    <UntilMenu
      verbs={['Mute', 'Unmute']}
      effect="No messages, even if it comes back"
      isOn={isMuted(alert)}
      start={(body) => ops.alerts.mute(alert.id, body)}
      end={() => ops.alerts.unmute(alert.id)}
      size="xs"
      px="xs"
      flex="none"
    />
  )
}
