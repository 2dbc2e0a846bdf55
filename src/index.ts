export { createReviewOps, type ReviewOps } from './client/index.ts'
export { ReviewOpsError } from './client/invoke.ts'
export * from './logger/index.ts'
