import { z } from 'zod'
import type { Routes } from './route.ts'

export const metricsRoutes = {
  'GET metrics': {
    summary: "The fleet's metrics, for Prometheus.",
    callers: ['metricsKey', 'secretKey'],
    otherReplies: {
      200: { description: "Prometheus's text format.", content: { 'text/plain': () => z.string() } },
    },
  },
} satisfies Routes
