import type { Camel } from '../../supabase/functions/_shared/contract/camel-case.ts'
import type { Database } from './database.types.ts'

type Public = Database['public']
type One<T> = T extends (infer Item)[] ? Item : T

type SqlRows = { [Name in keyof Public['Tables']]: Public['Tables'][Name]['Row'] } & {
  [Name in keyof Public['Views']]: Public['Views'][Name]['Row']
} & {
  [Name in keyof Public['Functions']]: One<Public['Functions'][Name]['Returns']>
} & Public['CompositeTypes']

/** A row of a table, view, function or composite type, as the generated types have it. */
export type SqlRow<Name extends keyof SqlRows> = Camel<SqlRows[Name]>

/** The generated types cannot tell which columns of a function or view may be null, nor what JSON holds. */
type Column<T> = [Extract<T, object>] extends [never] ? T | null : unknown

/** A declared reply. It does not compile unless it has the columns of `Row`, of their types, and no others. */
export type FromSql<
  Reply extends { [Key in keyof Reply | keyof Row]: Key extends keyof Row ? Column<Row[Key]> : never },
  Row,
> = Reply
