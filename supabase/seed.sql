-- Local sample data. `supabase db push` never runs it.

-- The local stack has no second factor.
update private.settings set value = 'false' where name = 'staff_requires_mfa';
