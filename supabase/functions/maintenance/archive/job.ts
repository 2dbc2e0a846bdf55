import type { Job } from '../job.ts'
import { archiveDue } from './archive-due.ts'
import { projectBucket } from './storage.ts'

export const archive: Job = () => archiveDue(projectBucket())
