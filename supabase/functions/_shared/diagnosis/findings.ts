export type { Diagnosis, DiagnosisQuery, Finding, Incident, UsualError } from '../contract/diagnosis.ts'
