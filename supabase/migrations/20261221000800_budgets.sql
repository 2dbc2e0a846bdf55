-- The budgets start at the free plan's limits: a warning that comes early does less harm than none.

insert into private.settings (name, value, description) values
  ('database_budget_mb', '500', 'Doctor and maintenance warn when the database reaches 75% and 90% of this. 0 turns it off.'),
  ('storage_budget_mb', '1024', 'Doctor and maintenance warn when Storage reaches 75% and 90% of this. 0 turns it off.');
