// Some text costs ten times more to clean than most, so ingest bounds a batch by the steps taken as well as by its size.

/** What each kind of step costs, in units of about 0.2 µs. */
const COSTS = { name: 1, option: 4, secret: 3, surroundings: 6, key: 10 }

let effort = 0

export function countStep(kind: keyof typeof COSTS): void {
  effort += COSTS[kind]
}

/** The effort spent on looking for secrets since the process started. */
export function redactionEffort(): number {
  return effort
}
