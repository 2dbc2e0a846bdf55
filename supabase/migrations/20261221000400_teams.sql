-- Settings and buckets for invitations, tenant keys and files. A schema diff does not see rows.

insert into private.settings (name, value, description) values
  ('invitation_days', '7', 'An invitation expires after this many days.'),
  ('keys_per_organization', '20', 'How many tenant keys an organization can have at once.'),
  ('key_requests_per_minute', '600', 'A new tenant key''s rate limit, and the most that an owner can set.'),
  ('key_monthly_quota', '10000000', 'The items that a new tenant key may store a month, and the most that an owner can set.'),
  ('screenshot_retention_days', '180', 'Screenshots are deleted past this age in days.');

-- Raster images only: an SVG or HTML file could run a script from a signed URL.
insert into storage.buckets (id, name, public, file_size_limit, allowed_mime_types) values
  ('screenshots', 'screenshots', false, 5 * 1024 * 1024, '{image/png,image/jpeg,image/webp}'),
  ('review-photos', 'review-photos', false, 5 * 1024 * 1024, '{image/png,image/jpeg,image/webp}');
