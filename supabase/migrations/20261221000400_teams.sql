-- Settings and buckets for invitations, tenant keys and files. A schema diff does not see rows.

insert into private.settings (name, value, description) values
  ('invitation_days', '7', 'An invitation expires after this many days.'),
  ('keys_per_organization', '20', 'How many tenant keys an organization can have at once.'),
  ('key_requests_per_minute', '600', 'A new tenant key''s rate limit, and the most that an owner can set.'),
  ('key_monthly_quota', '10000000', 'The items that a new tenant key may store a month, and the most that an owner can set.'),
  ('screenshot_retention_days', '180', 'Screenshots are deleted past this age in days.');

-- Guard: `db reset --remote` keeps our buckets, and another app may have one of the same name.
do $guard$
declare
  taken text;
begin
  with images as (
    select b.id from storage.buckets b
    where b.id in ('screenshots', 'review-photos') and not b.public and (
      (b.file_size_limit, b.allowed_mime_types) = (5 * 1024 * 1024, '{image/png,image/jpeg,image/webp}')
      -- Their limits may have been changed since, but one statement made both.
      or (select count(*) from storage.buckets o where o.id in ('screenshots', 'review-photos') and o.created_at = b.created_at) = 2
    )
  ),
  ours as (
    select id from images
    union all
    select b.id from storage.buckets b
    where b.id = 'archives' and not b.public
      and (exists (select from images) or num_nonnulls(b.owner, b.file_size_limit, b.allowed_mime_types) = 0)
      and not exists (select from pg_policies p where p.schemaname = 'storage' and concat(p.qual, p.with_check) like '%''archives''%')
  )
  select string_agg(format('"%s"', b.id), ', ' order by b.id) into taken
  from storage.buckets b
  where b.id in ('screenshots', 'review-photos', 'archives') and (
    b.id not in (select id from ours) or exists (
      select from storage.objects o
      where o.bucket_id = b.id and o.name !~ '(^|/)\.emptyFolderPlaceholder$'
        and o.name !~ case b.id when 'archives' then '^operation_logs/' else '^[0-9a-f-]{36}/' end
    )
  );
  if taken is not null then
    raise exception 'ReviewOps needs the Storage bucket %, which seems to belong to another app. Move its files to a bucket of another name and delete it, or give ReviewOps a project of its own. No bucket was changed.', taken;
  end if;
end
$guard$;
-- End of guard.
-- Raster images only: an SVG or HTML file could run a script from a signed URL.
insert into storage.buckets (id, name, public, file_size_limit, allowed_mime_types) values
  ('screenshots', 'screenshots', false, 5 * 1024 * 1024, '{image/png,image/jpeg,image/webp}'),
  ('review-photos', 'review-photos', false, 5 * 1024 * 1024, '{image/png,image/jpeg,image/webp}')
-- Guard:
on conflict (id) do nothing
-- End of guard.
;
