/** What a report says of each planted fault. */
export function faultsIn(report, deadProxy) {
  const reviews = (line) => line.operationType === 'GET_REVIEWS'
  const errors = report.errors.items.filter(reviews).map((line) => [line.errorType, line.failed])
  const { total, failed } = report.proxies.items.find((line) => line.proxyUsed === deadProxy)
  const { retried, emptyRuns, itemCount } = report.operations.items.find(reviews)
  return { ...Object.fromEntries(errors), deadProxy: { total, failed }, retried, emptyRuns, itemCount }
}
