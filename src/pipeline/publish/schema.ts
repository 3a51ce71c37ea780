import type { Database } from 'better-sqlite3';

/** The draft is `main`, and last night's result is attached as `old`. */
export type Side = 'main' | 'old';

export interface SchemaObject {
  type: 'table' | 'index' | 'view' | 'trigger';
  name: string;
  tbl_name: string;
  sql: string;
}

export interface Column {
  name: string;
  type: string;
}

/** In the order they were made, without SQLite's own. */
export const schemaObjects = (db: Database, side: Side): SchemaObject[] =>
  db
    .prepare<[], SchemaObject>(
      `SELECT type, name, tbl_name, sql FROM ${side}.sqlite_schema WHERE name NOT GLOB 'sqlite_*' ORDER BY rowid`,
    )
    .all();

/** The columns that can be written. None if there is no such table. */
export const columnsOf = (db: Database, side: Side, table: string): Column[] =>
  db.prepare<[string, string], Column>('SELECT name, type FROM pragma_table_info(?, ?)').all(table, side);

/** Columns that the old table has and the draft's lacks. */
export function extraColumns(db: Database, table: string): Column[] {
  const known = new Set(columnsOf(db, 'main', table).map(({ name }) => name.toLowerCase()));
  return columnsOf(db, 'old', table).filter(({ name }) => !known.has(name.toLowerCase()));
}
