import type { Alert } from '../../client/alerts.ts'
import type { Reply } from '../../client/route.ts'
import { ago, count, countOf } from '../format.ts'
import type { Tone } from '../ui/tone.ts'

export interface Verdict {
  tone: Tone
  title: string
  detail: string
}

export interface Situation extends Reply<'GET api/reports/health'> {
  /** Open, and not muted. */
  alerts: Pick<Alert, 'severity'>[]
  hasMoreAlerts: boolean
}

/** Alerts are evaluated each minute. */
const STALE_MS = 10 * 60_000

/** Is anything wrong now? It never says no while nobody has looked. */
export function verdictOf({ items, checkedAt, alerts, hasMoreAlerts }: Situation, now: number): Verdict {
  const accountsIn = (...healths: string[]): number =>
    items.reduce((sum, { health, accounts }) => sum + (healths.includes(health) ? accounts : 0), 0)
  const [unwell, well, unknown] = [
    accountsIn('FAILING', 'SILENT', 'EMPTY'),
    accountsIn('OK'),
    accountsIn('NEW'),
  ]
  const ofAll = `${count(unwell)} of ${countOf(unwell + well + unknown, 'account')}`
  const accounts = `${ofAll} ${unwell === 1 ? 'is' : 'are'} not running as usual.`
  const checked = checkedAt ? `Checked ${ago(checkedAt, now)}.` : ''

  if (alerts.length > 0) {
    return {
      tone: alerts.some(({ severity }) => severity === 'critical') ? 'bad' : 'warn',
      title:
        alerts.length === 1
          ? '1 problem needs attention'
          : `${alerts.length}${hasMoreAlerts ? '+' : ''} problems need attention`,
      detail: `${unwell > 0 ? accounts : ''} ${checked}`.trim(),
    }
  }
  if (!checkedAt || now - Date.parse(checkedAt) > STALE_MS) {
    return {
      tone: checkedAt ? 'warn' : 'neutral',
      title: checkedAt ? `The last check was ${ago(checkedAt, now)}` : 'Nothing has been checked yet',
      detail: 'Maintenance looks each minute. If this stays, its operator should run: reviewops doctor',
    }
  }
  if (unwell > 0) return { tone: 'warn', title: 'Nothing new is wrong', detail: `${accounts} ${checked}` }
  if (well === 0) {
    return {
      tone: 'neutral',
      title: 'Nothing is wrong so far',
      detail: `No account has a usual yet. ${checked}`,
    }
  }
  return {
    tone: 'good',
    title: 'Nothing is wrong',
    detail: `${countOf(well, 'account')} ${well === 1 ? 'runs' : 'run'} as usual. ${checked}`,
  }
}
