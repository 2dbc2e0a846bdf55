const MINUTE_MS = 60_000
const DAILY_AT = '03:00'
/** Bounds the daily run, should the function never report that it is done. */
const MAX_ROUNDS = 20_000

type Call = (body: object) => Promise<{ done?: boolean }>

/** What hosted's pg_cron jobs do in the minute that begins at `time`. */
export async function runDueJobs(time: Date, call: Call): Promise<void> {
  const runDaily = async (): Promise<void> => {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if ((await call({})).done !== false) return
    }
  }
  const isDailyDue = time.toISOString().slice(11, 16) === DAILY_AT
  await Promise.all([call({ jobs: ['alerts', 'shipping'] }), isDailyDue && runDaily()])
}

/** Calls the maintenance function on the minute until `signal` aborts. */
export function startSchedule(url: string, secretKey: string, signal: AbortSignal): void {
  const call: Call = async (body) => {
    const response = await fetch(`${url}/functions/v1/maintenance`, {
      method: 'POST',
      headers: { apikey: secretKey, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal,
    })
    if (!response.ok) throw new Error(`${response.status} ${await response.text()}`)
    return response.json()
  }
  const planAfter = (previous: number): void => {
    const due = (Math.floor(Math.max(previous, Date.now()) / MINUTE_MS) + 1) * MINUTE_MS
    const timer = setTimeout(() => {
      if (signal.aborted) return
      planAfter(due)
      runDueJobs(new Date(due), call).catch((error) => console.error(`Maintenance failed: ${error.message}`))
    }, due - Date.now())
    timer.unref()
  }
  planAfter(0)
}
