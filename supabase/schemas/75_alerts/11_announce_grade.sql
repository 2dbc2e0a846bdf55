create function private.announce_grade() returns trigger
language plpgsql set search_path = '' as $$
begin
  perform private.announce('grade.changed', new.organization_id, jsonb_build_object(
    'accountId', new.account_id, 'previousGrade', old.grade, 'grade', new.grade, 'stabilityScore', new.stability_score
  ));
  return null;
end
$$;

revoke all on function private.announce_grade from public;

-- The condition is tested without a call, so ingest pays only when a grade really changes.
create trigger session_profiles_announce_a_new_grade after update on public.session_profiles
for each row when (old.grade <> new.grade) execute function private.announce_grade();
