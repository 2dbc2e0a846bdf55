import { callOne, SERVICE } from '../../_shared/postgres/database.ts'

interface Evaluation {
  opened: number
  resolved: number
  isDone: boolean
}

/** The schedule calls once a minute, and webhooks need the rest of it. Waiting for Postgres costs a function no CPU. */
const BUDGET_MS = 20_000

/** Opens and resolves alerts. A backlog takes several statements, each within the timeout. */
export async function evaluateAlerts(): Promise<Evaluation> {
  const deadline = Date.now() + BUDGET_MS
  const total = { opened: 0, resolved: 0, isDone: false }
  while (!total.isDone && Date.now() < deadline) {
    const step = await callOne<Evaluation>(SERVICE, 'private.evaluate_alerts')
    total.opened += step.opened
    total.resolved += step.resolved
    total.isDone = step.isDone
  }
  return total
}
