// Runs in the logger before the spool and again at ingest, so it has no dependencies and cleaning twice changes nothing.
export { redactionEffort } from './effort.ts'
export { LIMITS } from './limits.ts'
export { payloadJson } from './payload-json.ts'
export { cleanProxy } from './proxy.ts'
export { cleanLabel, cleanText } from './text.ts'
