-- A file's first folder is its organization's id. The buckets are rows, so a migration makes them.
-- No policy allows an update: a file that a log or review links to is never replaced or moved.

create policy "Members and staff read an organization's files" on storage.objects
for select to authenticated
using (
  bucket_id in ('screenshots', 'review-photos')
  and (split_part(name, '/', 1) = any ((select private.my_organizations())::text[]) or (select private.is_staff()))
);

create policy "Members add files to their organization's folder" on storage.objects
for insert to authenticated
with check (
  bucket_id in ('screenshots', 'review-photos')
  and split_part(name, '/', 1) = any ((select private.my_organizations())::text[])
);

create policy "Owners and admins delete their organization's files" on storage.objects
for delete to authenticated
using (
  bucket_id in ('screenshots', 'review-photos')
  and split_part(name, '/', 1) = any ((select private.my_organizations('admin'))::text[])
);
