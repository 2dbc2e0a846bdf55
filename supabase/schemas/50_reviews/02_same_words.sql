create function private.same_words(one text, other text) returns boolean
language plpgsql immutable strict parallel safe set search_path = '' as $$
declare
  decoration constant text := '</?[A-Za-z][^<>]*>|&#?\w{1,8};|[\s!-/:-@\[-`{-~\u00a0\u2010-\u2027]';
  cut_short constant text := '(…|\.\.\.|\[truncated])\s*([Mm]ore)?$';
begin
  if one = other then
    return true;
  end if;
  if length(one) > length(other) then
    return private.same_words(other, one);
  end if;
  other := regexp_replace(other, decoration, '', 'g');
  if length(one) > 40 and right(one, 20) ~ cut_short then
    return starts_with(other, regexp_replace(regexp_replace(one, cut_short, ''), decoration, '', 'g'));
  end if;
  return other = regexp_replace(one, decoration, '', 'g');
end
$$;
comment on function private.same_words is 'Whether two texts differ only as pages and exports make them: in markup, spacing or punctuation, or by being cut short.';

revoke all on function private.same_words from public;
