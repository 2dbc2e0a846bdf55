import { archiveDue } from '../archive/archive-due.ts'
import { projectBucket } from '../archive/storage.ts'
import type { Job } from '../job.ts'

export const archive: Job = () => archiveDue(projectBucket())
