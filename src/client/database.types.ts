
export type Json = string | number | boolean | null | { [key: string]: Json | undefined } | Json[]

export type Database = {
  
  "public": {
          Tables: {
            "alerts": {
                  Row: {
                    "details": NonNullable<Json>,"diagnosis": Json | null,"headline": Json | null,"id": string,"kind": string,"muted_until": string | null,"opened_at": string,"organization_id": string | null,"part_of": string | null,"resolved_at": string | null,"severity": Database["public"]['Enums']["alert_severity"],"subject": string,"summary": string
                  }
                  ComputedFields: never
                  Insert: {
                    "details"?: NonNullable<Json>,"diagnosis"?: Json | null,"headline"?: Json | null,"id"?: string,"kind": string,"muted_until"?: string | null,"opened_at"?: string,"organization_id"?: string | null,"part_of"?: string | null,"resolved_at"?: string | null,"severity": Database["public"]['Enums']["alert_severity"],"subject": string,"summary": string
                  }
                  Update: {
                    "details"?: NonNullable<Json>,"diagnosis"?: Json | null,"headline"?: Json | null,"id"?: string,"kind"?: string,"muted_until"?: string | null,"opened_at"?: string,"organization_id"?: string | null,"part_of"?: string | null,"resolved_at"?: string | null,"severity"?: Database["public"]['Enums']["alert_severity"],"subject"?: string,"summary"?: string
                  }
                  Relationships: [
                    {
      foreignKeyName: "alerts_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "alerts_part_of_fkey"
      columns: ["part_of"]
isOneToOne: false
      referencedRelation: "alerts"
      referencedColumns: ["id"]
    }
                  ]
                },"events": {
                  Row: {
                    "created_at": string,"data": NonNullable<Json>,"id": number,"organization_id": string | null,"transaction_id": unknown,"type": Database["public"]['Enums']["event_type"]
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"data": NonNullable<Json>,"id"?: never,"organization_id"?: string | null,"transaction_id"?: unknown,"type": Database["public"]['Enums']["event_type"]
                  }
                  Update: {
                    "created_at"?: string,"data"?: NonNullable<Json>,"id"?: never,"organization_id"?: string | null,"transaction_id"?: unknown,"type"?: Database["public"]['Enums']["event_type"]
                  }
                  Relationships: [
                    {
      foreignKeyName: "events_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"memberships": {
                  Row: {
                    "created_at": string,"organization_id": string,"role": Database["public"]['Enums']["membership_role"],"user_id": string
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"organization_id": string,"role"?: Database["public"]['Enums']["membership_role"],"user_id": string
                  }
                  Update: {
                    "created_at"?: string,"organization_id"?: string,"role"?: Database["public"]['Enums']["membership_role"],"user_id"?: string
                  }
                  Relationships: [
                    {
      foreignKeyName: "memberships_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"operation_logs": {
                  Row: {
                    "account_id": string,"auth_type_detected": Database["public"]['Enums']["auth_type"] | null,"created_at": string,"created_day": string,"created_hour": string,"empty_fields": (string)[] | null,"error_code": string | null,"error_message": string | null,"error_type": string | null,"execution_time_ms": number | null,"id": string,"item_count": number | null,"operation_type": string,"organization_id": string,"platform": string,"proxy_used": string | null,"request_payload": Json | null,"resource_id": string | null,"response_summary": Json | null,"retry_count": number,"screenshot_path": string | null,"session_refreshed": boolean,"status": Database["public"]['Enums']["operation_status"],"tags": Json | null,"user_agent": string | null,"will_retry": boolean
                  }
                  ComputedFields: never
                  Insert: {
                    "account_id": string,"auth_type_detected"?: Database["public"]['Enums']["auth_type"] | null,"created_at": string,"created_day"?: never,"created_hour"?: never,"empty_fields"?: (string)[] | null,"error_code"?: string | null,"error_message"?: string | null,"error_type"?: string | null,"execution_time_ms"?: number | null,"id": string,"item_count"?: number | null,"operation_type": string,"organization_id": string,"platform": string,"proxy_used"?: string | null,"request_payload"?: Json | null,"resource_id"?: string | null,"response_summary"?: Json | null,"retry_count"?: number,"screenshot_path"?: string | null,"session_refreshed"?: boolean,"status": Database["public"]['Enums']["operation_status"],"tags"?: Json | null,"user_agent"?: string | null,"will_retry"?: boolean
                  }
                  Update: {
                    "account_id"?: string,"auth_type_detected"?: Database["public"]['Enums']["auth_type"] | null,"created_at"?: string,"created_day"?: never,"created_hour"?: never,"empty_fields"?: (string)[] | null,"error_code"?: string | null,"error_message"?: string | null,"error_type"?: string | null,"execution_time_ms"?: number | null,"id"?: string,"item_count"?: number | null,"operation_type"?: string,"organization_id"?: string,"platform"?: string,"proxy_used"?: string | null,"request_payload"?: Json | null,"resource_id"?: string | null,"response_summary"?: Json | null,"retry_count"?: number,"screenshot_path"?: string | null,"session_refreshed"?: boolean,"status"?: Database["public"]['Enums']["operation_status"],"tags"?: Json | null,"user_agent"?: string | null,"will_retry"?: boolean
                  }
                  Relationships: [
                    
                  ]
                },"operation_types": {
                  Row: {
                    "id": string,"is_login_attempt": boolean
                  }
                  ComputedFields: never
                  Insert: {
                    "id": string,"is_login_attempt"?: boolean
                  }
                  Update: {
                    "id"?: string,"is_login_attempt"?: boolean
                  }
                  Relationships: [
                    
                  ]
                },"organizations": {
                  Row: {
                    "created_at": string,"id": string,"name": string
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"id"?: string,"name": string
                  }
                  Update: {
                    "created_at"?: string,"id"?: string,"name"?: string
                  }
                  Relationships: [
                    
                  ]
                },"platform_accounts": {
                  Row: {
                    "created_at": string,"external_id": string,"id": string,"is_logged_in": boolean,"last_login_at": string | null,"organization_id": string,"paused_until": string | null,"platform": string,"user_id": string | null
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"external_id": string,"id"?: string,"is_logged_in"?: boolean,"last_login_at"?: string | null,"organization_id": string,"paused_until"?: string | null,"platform": string,"user_id"?: string | null
                  }
                  Update: {
                    "created_at"?: string,"external_id"?: string,"id"?: string,"is_logged_in"?: boolean,"last_login_at"?: string | null,"organization_id"?: string,"paused_until"?: string | null,"platform"?: string,"user_id"?: string | null
                  }
                  Relationships: [
                    {
      foreignKeyName: "platform_accounts_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "platform_accounts_platform_fkey"
      columns: ["platform"]
isOneToOne: false
      referencedRelation: "platforms"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "platform_accounts_user_id_fkey"
      columns: ["user_id"]
isOneToOne: false
      referencedRelation: "profiles"
      referencedColumns: ["id"]
    }
                  ]
                },"platforms": {
                  Row: {
                    "id": string,"name": string,"reply_max_length": number | null
                  }
                  ComputedFields: never
                  Insert: {
                    "id": string,"name": string,"reply_max_length"?: number | null
                  }
                  Update: {
                    "id"?: string,"name"?: string,"reply_max_length"?: number | null
                  }
                  Relationships: [
                    
                  ]
                },"profiles": {
                  Row: {
                    "created_at": string,"display_name": string | null,"email": string | null,"id": string
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"display_name"?: string | null,"email"?: string | null,"id": string
                  }
                  Update: {
                    "created_at"?: string,"display_name"?: string | null,"email"?: string | null,"id"?: string
                  }
                  Relationships: [
                    
                  ]
                },"replies": {
                  Row: {
                    "account_id": string,"attempts": number,"author_id": string | null,"content": string | null,"due_at": string | null,"error_message": string | null,"lease_id": string | null,"leased_content": string | null,"organization_id": string,"possibly_posted": boolean,"replaces": string | null,"review_id": string,"review_in_doubt": boolean,"sent_contents": (string)[],"updated_at": string
                  }
                  ComputedFields: never
                  Insert: {
                    "account_id": string,"attempts"?: number,"author_id"?: string | null,"content"?: string | null,"due_at"?: string | null,"error_message"?: string | null,"lease_id"?: string | null,"leased_content"?: string | null,"organization_id": string,"possibly_posted"?: boolean,"replaces"?: string | null,"review_id": string,"review_in_doubt"?: boolean,"sent_contents"?: (string)[],"updated_at"?: string
                  }
                  Update: {
                    "account_id"?: string,"attempts"?: number,"author_id"?: string | null,"content"?: string | null,"due_at"?: string | null,"error_message"?: string | null,"lease_id"?: string | null,"leased_content"?: string | null,"organization_id"?: string,"possibly_posted"?: boolean,"replaces"?: string | null,"review_id"?: string,"review_in_doubt"?: boolean,"sent_contents"?: (string)[],"updated_at"?: string
                  }
                  Relationships: [
                    {
      foreignKeyName: "replies_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "account_sessions"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "replies_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "platform_accounts"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "replies_author_id_fkey"
      columns: ["author_id"]
isOneToOne: false
      referencedRelation: "profiles"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "replies_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "replies_review_id_fkey"
      columns: ["review_id"]
isOneToOne: true
      referencedRelation: "review_details"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "replies_review_id_fkey"
      columns: ["review_id"]
isOneToOne: true
      referencedRelation: "reviews"
      referencedColumns: ["id"]
    }
                  ]
                },"review_history": {
                  Row: {
                    "field": string,"id": number,"organization_id": string,"previous": string,"replaced_at": string,"review_id": string
                  }
                  ComputedFields: never
                  Insert: {
                    "field": string,"id"?: never,"organization_id": string,"previous": string,"replaced_at"?: string,"review_id": string
                  }
                  Update: {
                    "field"?: string,"id"?: never,"organization_id"?: string,"previous"?: string,"replaced_at"?: string,"review_id"?: string
                  }
                  Relationships: [
                    {
      foreignKeyName: "review_history_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "review_history_review_id_fkey"
      columns: ["review_id"]
isOneToOne: false
      referencedRelation: "review_details"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "review_history_review_id_fkey"
      columns: ["review_id"]
isOneToOne: false
      referencedRelation: "reviews"
      referencedColumns: ["id"]
    }
                  ]
                },"review_metadata": {
                  Row: {
                    "edited_since_reply": boolean,"external_business_id": string | null,"external_review_id": string,"external_shop_id": string,"fetched_at": string,"has_booking_detail": boolean,"organization_id": string,"platform": string,"reply_attempted": boolean,"reply_changed_at": string | null,"reply_error_type": string | null,"reply_state": Database["public"]['Enums']["reply_state"],"reply_success": boolean | null,"review_id": string,"review_type": Database["public"]['Enums']["review_type"],"source": string | null
                  }
                  ComputedFields: never
                  Insert: {
                    "edited_since_reply"?: boolean,"external_business_id"?: string | null,"external_review_id": string,"external_shop_id": string,"fetched_at": string,"has_booking_detail"?: boolean,"organization_id": string,"platform": string,"reply_attempted"?: boolean,"reply_changed_at"?: string | null,"reply_error_type"?: string | null,"reply_state"?: Database["public"]['Enums']["reply_state"],"reply_success"?: boolean | null,"review_id": string,"review_type"?: never,"source"?: string | null
                  }
                  Update: {
                    "edited_since_reply"?: boolean,"external_business_id"?: string | null,"external_review_id"?: string,"external_shop_id"?: string,"fetched_at"?: string,"has_booking_detail"?: boolean,"organization_id"?: string,"platform"?: string,"reply_attempted"?: boolean,"reply_changed_at"?: string | null,"reply_error_type"?: string | null,"reply_state"?: Database["public"]['Enums']["reply_state"],"reply_success"?: boolean | null,"review_id"?: string,"review_type"?: never,"source"?: string | null
                  }
                  Relationships: [
                    {
      foreignKeyName: "review_metadata_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "review_metadata_review_id_fkey"
      columns: ["review_id"]
isOneToOne: true
      referencedRelation: "review_details"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "review_metadata_review_id_fkey"
      columns: ["review_id"]
isOneToOne: true
      referencedRelation: "reviews"
      referencedColumns: ["id"]
    }
                  ]
                },"reviews": {
                  Row: {
                    "account_id": string | null,"author_name": string | null,"content": string | null,"created_at": string,"created_at_approximate": boolean,"edited_at": string | null,"id": string,"organization_id": string,"owner_replied_at": string | null,"owner_reply": string | null,"owner_reply_edited_at": string | null,"rating": number | null,"search_text": string,"shop_id": string,"title": string | null,"updated_at": string
                  }
                  ComputedFields: never
                  Insert: {
                    "account_id"?: string | null,"author_name"?: string | null,"content"?: string | null,"created_at": string,"created_at_approximate"?: boolean,"edited_at"?: string | null,"id"?: string,"organization_id": string,"owner_replied_at"?: string | null,"owner_reply"?: string | null,"owner_reply_edited_at"?: string | null,"rating"?: number | null,"search_text"?: never,"shop_id": string,"title"?: string | null,"updated_at"?: string
                  }
                  Update: {
                    "account_id"?: string | null,"author_name"?: string | null,"content"?: string | null,"created_at"?: string,"created_at_approximate"?: boolean,"edited_at"?: string | null,"id"?: string,"organization_id"?: string,"owner_replied_at"?: string | null,"owner_reply"?: string | null,"owner_reply_edited_at"?: string | null,"rating"?: number | null,"search_text"?: never,"shop_id"?: string,"title"?: string | null,"updated_at"?: string
                  }
                  Relationships: [
                    {
      foreignKeyName: "reviews_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "account_sessions"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "platform_accounts"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_shop_id_fkey"
      columns: ["shop_id"]
isOneToOne: false
      referencedRelation: "shops"
      referencedColumns: ["id"]
    }
                  ]
                },"session_profiles": {
                  Row: {
                    "account_id": string,"auth_type": Database["public"]['Enums']["auth_type"],"consecutive_failures": number,"failed_login_count": number,"grade": Database["public"]['Enums']["session_grade"],"last_detection": Database["public"]['CompositeTypes']["login_attempt"] | null,"last_success": Database["public"]['CompositeTypes']["login_attempt"] | null,"needs_refresh": boolean,"organization_id": string,"recent_logins": (Database["public"]['CompositeTypes']["login_attempt"])[],"stability_score": number,"success_login_count": number,"total_login_count": number
                  }
                  ComputedFields: never
                  Insert: {
                    "account_id": string,"auth_type"?: never,"consecutive_failures": number,"failed_login_count": number,"grade"?: never,"last_detection"?: Database["public"]['CompositeTypes']["login_attempt"] | null,"last_success"?: Database["public"]['CompositeTypes']["login_attempt"] | null,"needs_refresh"?: never,"organization_id": string,"recent_logins": (Database["public"]['CompositeTypes']["login_attempt"])[],"stability_score"?: never,"success_login_count": number,"total_login_count"?: never
                  }
                  Update: {
                    "account_id"?: string,"auth_type"?: never,"consecutive_failures"?: number,"failed_login_count"?: number,"grade"?: never,"last_detection"?: Database["public"]['CompositeTypes']["login_attempt"] | null,"last_success"?: Database["public"]['CompositeTypes']["login_attempt"] | null,"needs_refresh"?: never,"organization_id"?: string,"recent_logins"?: (Database["public"]['CompositeTypes']["login_attempt"])[],"stability_score"?: never,"success_login_count"?: number,"total_login_count"?: never
                  }
                  Relationships: [
                    {
      foreignKeyName: "session_profiles_account_id_fkey"
      columns: ["account_id"]
isOneToOne: true
      referencedRelation: "account_sessions"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "session_profiles_account_id_fkey"
      columns: ["account_id"]
isOneToOne: true
      referencedRelation: "platform_accounts"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "session_profiles_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"shops": {
                  Row: {
                    "created_at": string,"external_id": string,"id": string,"name": string | null,"name_fetched_at": string | null,"organization_id": string,"platform": string,"platform_counted_at": string | null,"platform_review_count": number | null
                  }
                  ComputedFields: never
                  Insert: {
                    "created_at"?: string,"external_id": string,"id"?: string,"name"?: string | null,"name_fetched_at"?: string | null,"organization_id": string,"platform": string,"platform_counted_at"?: string | null,"platform_review_count"?: number | null
                  }
                  Update: {
                    "created_at"?: string,"external_id"?: string,"id"?: string,"name"?: string | null,"name_fetched_at"?: string | null,"organization_id"?: string,"platform"?: string,"platform_counted_at"?: string | null,"platform_review_count"?: number | null
                  }
                  Relationships: [
                    {
      foreignKeyName: "shops_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "shops_platform_fkey"
      columns: ["platform"]
isOneToOne: false
      referencedRelation: "platforms"
      referencedColumns: ["id"]
    }
                  ]
                },"tenant_key_usage": {
                  Row: {
                    "items": number,"key_id": string,"month": string,"requests": number,"throttled": number
                  }
                  ComputedFields: never
                  Insert: {
                    "items"?: number,"key_id": string,"month": string,"requests"?: number,"throttled"?: number
                  }
                  Update: {
                    "items"?: number,"key_id"?: string,"month"?: string,"requests"?: number,"throttled"?: number
                  }
                  Relationships: [
                    {
      foreignKeyName: "tenant_key_usage_key_id_fkey"
      columns: ["key_id"]
isOneToOne: false
      referencedRelation: "tenant_key_status"
      referencedColumns: ["id"]
    }
                  ]
                }
          }
          Views: {
            "account_sessions": {
                  Row: {
                    "created_at": string,"external_id": string,"health": Database["public"]['Enums']["account_health"] | null,"id": string,"is_logged_in": boolean,"last_login_at": string | null,"last_success_at": string | null,"organization_id": string,"paused_until": string | null,"platform": string,"session": Database["public"]['CompositeTypes']["session_summary"] | null,"user_id": string | null
                  }
                  ComputedFields: never
                  Relationships: [
                    {
      foreignKeyName: "platform_accounts_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "platform_accounts_platform_fkey"
      columns: ["platform"]
isOneToOne: false
      referencedRelation: "platforms"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "platform_accounts_user_id_fkey"
      columns: ["user_id"]
isOneToOne: false
      referencedRelation: "profiles"
      referencedColumns: ["id"]
    }
                  ]
                },"account_usuals": {
                  Row: {
                    "account_id": string,"cadence": string | null,"due_at": string | null,"duration_ms": number | null,"empty_rate": number | null,"failure_rate": number | null,"items_per_run": number | null,"last_entry_at": string,"operation_type": string,"organization_id": string,"period_seconds": number | null
                  }
                  ComputedFields: never
                  Relationships: [
                    {
      foreignKeyName: "operation_states_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "account_sessions"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "operation_states_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "platform_accounts"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "platform_accounts_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"members": {
                  Row: {
                    "created_at": string,"display_name": string | null,"email": string | null,"organization_id": string,"role": Database["public"]['Enums']["membership_role"],"user_id": string
                  }
                  ComputedFields: never
                  Relationships: [
                    {
      foreignKeyName: "memberships_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"pending_invitations": {
                  Row: {
                    "created_at": string,"email": string,"expires_at": string,"id": string,"invited_by": string | null,"is_expired": boolean | null,"organization_id": string,"role": Database["public"]['Enums']["membership_role"]
                  }
                  ComputedFields: never
                  Insert: {
                           "created_at"?: string | null,"email"?: string | null,"expires_at"?: string | null,"id"?: string | null,"invited_by"?: string | null,"is_expired"?: never,"organization_id"?: string | null,"role"?: Database["public"]['Enums']["membership_role"] | null
                         }
                        Update: {
                           "created_at"?: string | null,"email"?: string | null,"expires_at"?: string | null,"id"?: string | null,"invited_by"?: string | null,"is_expired"?: never,"organization_id"?: string | null,"role"?: Database["public"]['Enums']["membership_role"] | null
                         }
                        Relationships: [
                    {
      foreignKeyName: "invitations_invited_by_fkey"
      columns: ["invited_by"]
isOneToOne: false
      referencedRelation: "profiles"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "invitations_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                },"review_details": {
                  Row: {
                    "account_id": string | null,"author_name": string | null,"content": string | null,"created_at": string,"created_at_approximate": boolean,"edited_at": string | null,"edited_since_reply": boolean | null,"external_business_id": string | null,"external_review_id": string,"external_shop_id": string,"fetched_at": string,"has_booking_detail": boolean,"id": string,"organization_id": string,"owner_replied_at": string | null,"owner_reply": string | null,"platform": string,"rating": number | null,"reply": Database["public"]['CompositeTypes']["reply_request"] | null,"reply_attempted": boolean,"reply_conflict": string | null,"reply_error_type": string | null,"reply_max_length": number | null,"reply_state": Database["public"]['Enums']["reply_state"],"reply_success": boolean | null,"review_type": Database["public"]['Enums']["review_type"],"shop_id": string,"shop_name": string | null,"source": string | null,"title": string | null,"updated_at": string
                  }
                  ComputedFields: never
                  Relationships: [
                    {
      foreignKeyName: "reviews_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "account_sessions"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_account_id_fkey"
      columns: ["account_id"]
isOneToOne: false
      referencedRelation: "platform_accounts"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "reviews_shop_id_fkey"
      columns: ["shop_id"]
isOneToOne: false
      referencedRelation: "shops"
      referencedColumns: ["id"]
    }
                  ]
                },"staff_operation_logs": {
                  Row: {
                    "account_id": string,"auth_type_detected": Database["public"]['Enums']["auth_type"] | null,"created_at": string,"email": string | null,"empty_fields": (string)[] | null,"error_code": string | null,"error_message": string | null,"error_type": string | null,"execution_time_ms": number | null,"external_id": string | null,"id": string,"item_count": number | null,"operation_type": string,"organization_id": string,"platform": string,"proxy_used": string | null,"request_payload": Json | null,"resource_id": string | null,"response_summary": Json | null,"retry_count": number,"screenshot_path": string | null,"session_refreshed": boolean,"status": Database["public"]['Enums']["operation_status"],"tags": Json | null,"user_agent": string | null,"will_retry": boolean
                  }
                  ComputedFields: never
                  Relationships: [
                    
                  ]
                },"tenant_key_status": {
                  Row: {
                    "created_at": string,"created_by": string | null,"id": string,"items_this_month": number | null,"last_used_at": string | null,"monthly_quota": number,"name": string,"organization_id": string,"prefix": string,"requests_per_minute": number,"revoked_at": string | null
                  }
                  ComputedFields: never
                  Relationships: [
                    {
      foreignKeyName: "tenant_keys_created_by_fkey"
      columns: ["created_by"]
isOneToOne: false
      referencedRelation: "profiles"
      referencedColumns: ["id"]
    },{
      foreignKeyName: "tenant_keys_organization_id_fkey"
      columns: ["organization_id"]
isOneToOne: false
      referencedRelation: "organizations"
      referencedColumns: ["id"]
    }
                  ]
                }
          }
          Functions: {
            "account_runs":
{ Args: { "account_id": string,"days"?: number }; Returns: {
              "due_at": string,"operation_type": string,"runs": Json,"usual": Json
            }[]
                           },
"acknowledge_publication":
{ Args: { "receipt": Json }; Returns: undefined
                           },
"add_operation_type":
{ Args: { "id": string,"is_login_attempt"?: boolean }; Returns: {
              "id": string,
"is_login_attempt": boolean
            }
                          SetofOptions: {
        from: "*"
        to: "operation_types"
        isOneToOne: true
        isSetofReturn: false
      } },
"add_platform":
{ Args: { "id": string,"name"?: string,"reply_max_length"?: number }; Returns: {
              "id": string,
"name": string,
"reply_max_length": number | null
            }
                          SetofOptions: {
        from: "*"
        to: "platforms"
        isOneToOne: true
        isSetofReturn: false
      } },
"change_setting":
{ Args: { "name": string,"value": string }; Returns: Json
                           },
"create_organization":
{ Args: { "name": string }; Returns: {
              "created_at": string,
"id": string,
"name": string
            }
                          SetofOptions: {
        from: "*"
        to: "organizations"
        isOneToOne: true
        isSetofReturn: false
      } },
"list_accounts":
{ Args: { "after_id"?: string,"after_rank"?: number,"auth_type"?: Database["public"]['Enums']["auth_type"],"grade"?: Database["public"]['Enums']["session_grade"],"health"?: Database["public"]['Enums']["account_health"],"ids"?: (string)[],"needs_refresh"?: boolean,"organization_id"?: string,"page_size"?: number,"platform"?: string,"q"?: string,"worst_first"?: boolean }; Returns: {
              "account": Database["public"]['Views']["account_sessions"]['Row'],"rank": string
            }[]
                           },
"list_alerts":
{ Args: { "account_id"?: string,"before_id"?: string,"before_opened_at"?: string,"folded"?: boolean,"is_open"?: boolean,"kind"?: string,"organization_id"?: string,"page_size"?: number,"part_of"?: string }; Returns: {
              "details": NonNullable<Json>,
"diagnosis": Json | null,
"headline": Json | null,
"id": string,
"kind": string,
"muted_until": string | null,
"opened_at": string,
"organization_id": string | null,
"part_of": string | null,
"resolved_at": string | null,
"severity": Database["public"]['Enums']["alert_severity"],
"subject": string,
"summary": string
            }[]
                          SetofOptions: {
        from: "*"
        to: "alerts"
        isOneToOne: false
        isSetofReturn: true
      } },
"list_logs":
{ Args: { "account_id"?: string,"auth_type_detected"?: Database["public"]['Enums']["auth_type"],"before_created_at"?: string,"before_id"?: string,"error_type"?: string,"has_proxy"?: boolean,"operation_type"?: string,"organization_id"?: string,"page_size"?: number,"platform"?: string,"proxy_group"?: string,"proxy_used"?: string,"q"?: string,"range_from"?: string,"range_to"?: string,"resource_id"?: string,"status"?: Database["public"]['Enums']["operation_status"],"tags"?: Json,"user_agent"?: string }; Returns: {
              "account_id": string,
"auth_type_detected": Database["public"]['Enums']["auth_type"] | null,
"created_at": string,
"created_day": string,
"created_hour": string,
"empty_fields": (string)[] | null,
"error_code": string | null,
"error_message": string | null,
"error_type": string | null,
"execution_time_ms": number | null,
"id": string,
"item_count": number | null,
"operation_type": string,
"organization_id": string,
"platform": string,
"proxy_used": string | null,
"request_payload": Json | null,
"resource_id": string | null,
"response_summary": Json | null,
"retry_count": number,
"screenshot_path": string | null,
"session_refreshed": boolean,
"status": Database["public"]['Enums']["operation_status"],
"tags": Json | null,
"user_agent": string | null,
"will_retry": boolean
            }[]
                          SetofOptions: {
        from: "*"
        to: "operation_logs"
        isOneToOne: false
        isSetofReturn: true
      } },
"list_reviews":
{ Args: { "account_id"?: string,"before_created_at"?: string,"before_id"?: string,"edited_since_reply"?: boolean,"max_rating"?: number,"min_rating"?: number,"organization_id"?: string,"page_size"?: number,"platform"?: string,"q"?: string,"range_from"?: string,"range_to"?: string,"reply_state"?: Database["public"]['Enums']["reply_state"],"review_type"?: Database["public"]['Enums']["review_type"],"shop_id"?: string }; Returns: {
              "account_id": string | null,
"author_name": string | null,
"content": string | null,
"created_at": string,
"created_at_approximate": boolean,
"edited_at": string | null,
"edited_since_reply": boolean | null,
"external_business_id": string | null,
"external_review_id": string,
"external_shop_id": string,
"fetched_at": string,
"has_booking_detail": boolean,
"id": string,
"organization_id": string,
"owner_replied_at": string | null,
"owner_reply": string | null,
"platform": string,
"rating": number | null,
"reply": Database["public"]['CompositeTypes']["reply_request"] | null,
"reply_attempted": boolean,
"reply_conflict": string | null,
"reply_error_type": string | null,
"reply_max_length": number | null,
"reply_state": Database["public"]['Enums']["reply_state"],
"reply_success": boolean | null,
"review_type": Database["public"]['Enums']["review_type"],
"shop_id": string,
"shop_name": string | null,
"source": string | null,
"title": string | null,
"updated_at": string
            }[]
                          SetofOptions: {
        from: "*"
        to: "review_details"
        isOneToOne: false
        isSetofReturn: true
      } },
"list_settings":
{ Args: Record<PropertyKey, never>; Returns: {
              "description": string,"name": string,"value": Json
            }[]
                           },
"list_shops":
{ Args: { "before_created_at"?: string,"before_id"?: string,"organization_id"?: string,"page_size"?: number,"platform"?: string,"range_from"?: string,"range_to"?: string,"shop_id"?: string }; Returns: {
              "figures": Database["public"]['CompositeTypes']["shop_figures"],"missing_count": number,"shop": Database["public"]['Tables']["shops"]['Row']
            }[]
                           },
"next_publication":
{ Args: { "max_bytes": number,"target": string,"topic": string }; Returns: Record<string, unknown>
                           },
"publishing_status":
{ Args: Record<PropertyKey, never>; Returns: {
              "is_copying_history": boolean,"lag_seconds": number,"queued_rows": number,"topic": string
            }[]
                           },
"record_loaded_archive":
{ Args: { "files_loaded": number,"gap_id": number,"is_whole": boolean }; Returns: undefined
                           },
"register_account":
{ Args: { "external_id": string,"organization_id": string,"platform": string,"user_id"?: string }; Returns: {
              "created_at": string,
"external_id": string,
"health": Database["public"]['Enums']["account_health"] | null,
"id": string,
"is_logged_in": boolean,
"last_login_at": string | null,
"last_success_at": string | null,
"organization_id": string,
"paused_until": string | null,
"platform": string,
"session": Database["public"]['CompositeTypes']["session_summary"] | null,
"user_id": string | null
            }
                          SetofOptions: {
        from: "*"
        to: "account_sessions"
        isOneToOne: true
        isSetofReturn: false
      } },
"report_error_messages":
{ Args: { "account_id"?: string,"organization_id"?: string,"platform"?: string,"range_from"?: string,"range_to"?: string,"sample_size"?: number,"tags"?: Json }; Returns: {
              "error_type": string,"example": string,"failed": number,"last_seen_at": string,"operation_type": string,"pattern": string,"sampled": number
            }[]
                           },
"report_errors":
{ Args: { "organization_id"?: string,"page_size"?: number,"platform"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "error_type": string,"failed": number,"operation_type": string,"retried": number,"share": number
            }[]
                           },
"report_fields":
{ Args: { "organization_id"?: string,"page_size"?: number,"platform"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "field": string,"operation_type": string,"runs": number
            }[]
                           },
"report_health":
{ Args: { "organization_id"?: string,"platform"?: string }; Returns: {
              "accounts": number,"health": Database["public"]['Enums']["account_health"]
            }[]
                           },
"report_operations":
{ Args: { "organization_id"?: string,"platform"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "avg_ms": number,"counted_runs": number,"empty_runs": number,"failed": number,"final_success_rate": number,"item_count": number,"items_per_run": number,"operation_type": string,"p50_ms": number,"p95_ms": number,"p99_ms": number,"retried": number,"retries": number,"success_rate": number,"total": number
            }[]
                           },
"report_proxies":
{ Args: { "organization_id"?: string,"page_size"?: number,"platform"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "avg_ms": number,"counted_runs": number,"empty_runs": number,"failed": number,"final_success_rate": number,"item_count": number,"items_per_run": number,"p50_ms": number,"p95_ms": number,"p99_ms": number,"proxy_count": number,"proxy_used": string,"retried": number,"retries": number,"success_rate": number,"success_rate_high": number,"success_rate_low": number,"total": number
            }[]
                           },
"report_range":
{ Args: { "organization_id"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: Record<string, unknown>
                           },
"report_recent_logins":
{ Args: { "account_id": string }; Returns: {
              "attempts": number,"score": number,"successes": number
            }[]
                           },
"report_recent_yield":
{ Args: { "account_id": string }; Returns: {
              "counted_runs": number,"empty_fields": Json,"empty_runs": number,"item_count": number,"items_per_run": number,"operation_type": string
            }[]
                           },
"report_sessions":
{ Args: { "organization_id"?: string,"platform"?: string }; Returns: {
              "accounts": number,"auth_type": Database["public"]['Enums']["auth_type"],"avg_score": number,"critical": number,"logins": number,"needing_refresh": number,"stable": number,"success_rate": number,"unstable": number
            }[]
                           },
"report_timeline":
{ Args: { "organization_id"?: string,"platform"?: string,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "avg_ms": number,"counted_runs": number,"empty_runs": number,"failed": number,"final_success_rate": number,"item_count": number,"items_per_run": number,"p50_ms": number,"p95_ms": number,"p99_ms": number,"retried": number,"retries": number,"starts_at": string,"step_seconds": number,"success_rate": number,"total": number
            }[]
                           },
"report_totals":
{ Args: { "organization_id"?: string,"platform"?: string,"previous"?: boolean,"range_from"?: string,"range_to"?: string,"tags"?: Json }; Returns: {
              "avg_ms": number,"counted_runs": number,"empty_runs": number,"failed": number,"final_success_rate": number,"item_count": number,"items_per_run": number,"p50_ms": number,"p95_ms": number,"p99_ms": number,"retried": number,"retries": number,"success_rate": number,"total": number
            }[]
                           },
"set_published_topic":
{ Args: { "target": string,"topic": string }; Returns: undefined
                           },
"shipping_status":
{ Args: Record<PropertyKey, never>; Returns: Record<string, unknown>
                           },
"shop_trend":
{ Args: { "period"?: Database["public"]['Enums']["trend_period"],"range_from"?: string,"range_to"?: string,"shop_id": string,"time_zone"?: string }; Returns: {
              "figures": Database["public"]['CompositeTypes']["shop_figures"],"starts_on": string
            }[]
                           },
"withdraw_reply":
{ Args: { "force"?: boolean,"review_id": string }; Returns: {
              "account_id": string | null,
"author_name": string | null,
"content": string | null,
"created_at": string,
"created_at_approximate": boolean,
"edited_at": string | null,
"edited_since_reply": boolean | null,
"external_business_id": string | null,
"external_review_id": string,
"external_shop_id": string,
"fetched_at": string,
"has_booking_detail": boolean,
"id": string,
"organization_id": string,
"owner_replied_at": string | null,
"owner_reply": string | null,
"platform": string,
"rating": number | null,
"reply": Database["public"]['CompositeTypes']["reply_request"] | null,
"reply_attempted": boolean,
"reply_conflict": string | null,
"reply_error_type": string | null,
"reply_max_length": number | null,
"reply_state": Database["public"]['Enums']["reply_state"],
"reply_success": boolean | null,
"review_type": Database["public"]['Enums']["review_type"],
"shop_id": string,
"shop_name": string | null,
"source": string | null,
"title": string | null,
"updated_at": string
            }
                          SetofOptions: {
        from: "*"
        to: "review_details"
        isOneToOne: true
        isSetofReturn: false
      } },
"write_reply":
{ Args: { "account_id"?: string,"content": string,"replaces"?: string,"review_id": string }; Returns: {
              "account_id": string | null,
"author_name": string | null,
"content": string | null,
"created_at": string,
"created_at_approximate": boolean,
"edited_at": string | null,
"edited_since_reply": boolean | null,
"external_business_id": string | null,
"external_review_id": string,
"external_shop_id": string,
"fetched_at": string,
"has_booking_detail": boolean,
"id": string,
"organization_id": string,
"owner_replied_at": string | null,
"owner_reply": string | null,
"platform": string,
"rating": number | null,
"reply": Database["public"]['CompositeTypes']["reply_request"] | null,
"reply_attempted": boolean,
"reply_conflict": string | null,
"reply_error_type": string | null,
"reply_max_length": number | null,
"reply_state": Database["public"]['Enums']["reply_state"],
"reply_success": boolean | null,
"review_type": Database["public"]['Enums']["review_type"],
"shop_id": string,
"shop_name": string | null,
"source": string | null,
"title": string | null,
"updated_at": string
            }
                          SetofOptions: {
        from: "*"
        to: "review_details"
        isOneToOne: true
        isSetofReturn: false
      } }
          }
          Enums: {
            "account_health": "FAILING"|"SILENT"|"EMPTY"|"OK"|"NEW"|"PAUSED","alert_severity": "warning"|"critical","auth_type": "NORMAL"|"2FA","event_type": "alert.opened"|"alert.resolved"|"grade.changed","membership_role": "member"|"admin"|"owner","operation_status": "SUCCESS"|"FAILED","reply_state": "NONE"|"PENDING"|"POSTING"|"POSTED"|"WITHDRAWING"|"FAILED"|"CONFLICT","review_type": "TYPE_A"|"TYPE_B"|"TYPE_C","session_grade": "STABLE"|"UNSTABLE"|"CRITICAL","trend_period": "day"|"week"|"month"|"year"
          }
          CompositeTypes: {
            "login_attempt": {
                        "created_at": string | null,"id": string | null,"status": Database["public"]['Enums']["operation_status"] | null,"auth_type": Database["public"]['Enums']["auth_type"] | null
                      },"recent_login": {
                        "status": Database["public"]['Enums']["operation_status"] | null,"created_at": string | null
                      },"reply_lease": {
                        "lease_id": string | null,"lease_ends_at": string | null,"review_id": string | null,"organization_id": string | null,"account_id": string | null,"platform": string | null,"external_shop_id": string | null,"external_business_id": string | null,"external_review_id": string | null,"review_type": Database["public"]['Enums']["review_type"] | null,"operation_type": string | null,"content": string | null,"attempt": number | null,"possibly_posted": boolean | null
                      },"reply_request": {
                        "content": string | null,"account_id": string | null,"author_id": string | null,"updated_at": string | null,"due_at": string | null,"attempts": number | null,"possibly_posted": boolean | null,"waiting_for_session": boolean | null,"error_message": string | null
                      },"session_summary": {
                        "auth_type": Database["public"]['Enums']["auth_type"] | null,"stability_score": number | null,"grade": Database["public"]['Enums']["session_grade"] | null,"total_login_count": number | null,"success_login_count": number | null,"failed_login_count": number | null,"last_login_at": string | null,"last_login_status": Database["public"]['Enums']["operation_status"] | null,"recent_logins": (Database["public"]['CompositeTypes']["recent_login"])[] | null,"consecutive_failures": number | null,"needs_refresh": boolean | null
                      },"shop_figures": {
                        "review_count": number | null,"average_rating": number | null,"replied_count": number | null,"reply_rate": number | null,"median_reply_seconds": number | null
                      }
          }
        }
}

type DatabaseWithoutInternals = Omit<Database, '__InternalSupabase'>

type DefaultSchema = DatabaseWithoutInternals[Extract<keyof Database, "public">]

export type Tables<
  DefaultSchemaTableNameOrOptions extends
    | keyof (DefaultSchema["Tables"] & DefaultSchema["Views"])
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof (DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"] &
        DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Views"])
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? (DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"] &
      DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Views"])[TableName] extends {
      Row: infer R
    }
    ? R
    : never
  : DefaultSchemaTableNameOrOptions extends keyof (DefaultSchema["Tables"] & DefaultSchema["Views"])
  ? (DefaultSchema["Tables"] & DefaultSchema["Views"])[DefaultSchemaTableNameOrOptions] extends {
      Row: infer R
    }
    ? R
    : never
  : never

export type TablesInsert<
  DefaultSchemaTableNameOrOptions extends
    | keyof DefaultSchema["Tables"]
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"]
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"][TableName] extends {
      Insert: infer I
    }
    ? I
    : never
  : DefaultSchemaTableNameOrOptions extends keyof DefaultSchema["Tables"]
  ? DefaultSchema["Tables"][DefaultSchemaTableNameOrOptions] extends {
      Insert: infer I
    }
    ? I
    : never
  : never

export type TablesUpdate<
  DefaultSchemaTableNameOrOptions extends
    | keyof DefaultSchema["Tables"]
    | { schema: keyof DatabaseWithoutInternals },
  TableName extends DefaultSchemaTableNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"]
    : never = never
> = DefaultSchemaTableNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaTableNameOrOptions["schema"]]["Tables"][TableName] extends {
      Update: infer U
    }
    ? U
    : never
  : DefaultSchemaTableNameOrOptions extends keyof DefaultSchema["Tables"]
  ? DefaultSchema["Tables"][DefaultSchemaTableNameOrOptions] extends {
      Update: infer U
    }
    ? U
    : never
  : never

export type Enums<
  DefaultSchemaEnumNameOrOptions extends
    | keyof DefaultSchema["Enums"]
    | { schema: keyof DatabaseWithoutInternals },
  EnumName extends DefaultSchemaEnumNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[DefaultSchemaEnumNameOrOptions["schema"]]["Enums"]
    : never = never
> = DefaultSchemaEnumNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[DefaultSchemaEnumNameOrOptions["schema"]]["Enums"][EnumName]
  : DefaultSchemaEnumNameOrOptions extends keyof DefaultSchema["Enums"]
  ? DefaultSchema["Enums"][DefaultSchemaEnumNameOrOptions]
  : never

export type CompositeTypes<
  PublicCompositeTypeNameOrOptions extends
    | keyof DefaultSchema["CompositeTypes"]
    | { schema: keyof DatabaseWithoutInternals },
  CompositeTypeName extends PublicCompositeTypeNameOrOptions extends {
    schema: keyof DatabaseWithoutInternals
  }
    ? keyof DatabaseWithoutInternals[PublicCompositeTypeNameOrOptions["schema"]]["CompositeTypes"]
    : never = never
> = PublicCompositeTypeNameOrOptions extends { schema: keyof DatabaseWithoutInternals }
  ? DatabaseWithoutInternals[PublicCompositeTypeNameOrOptions["schema"]]["CompositeTypes"][CompositeTypeName]
  : PublicCompositeTypeNameOrOptions extends keyof DefaultSchema["CompositeTypes"]
  ? DefaultSchema["CompositeTypes"][PublicCompositeTypeNameOrOptions]
  : never

export const Constants = {
  "public": {
          Enums: {
            "account_health": ["FAILING", "SILENT", "EMPTY", "OK", "NEW", "PAUSED"],"alert_severity": ["warning", "critical"],"auth_type": ["NORMAL", "2FA"],"event_type": ["alert.opened", "alert.resolved", "grade.changed"],"membership_role": ["member", "admin", "owner"],"operation_status": ["SUCCESS", "FAILED"],"reply_state": ["NONE", "PENDING", "POSTING", "POSTED", "WITHDRAWING", "FAILED", "CONFLICT"],"review_type": ["TYPE_A", "TYPE_B", "TYPE_C"],"session_grade": ["STABLE", "UNSTABLE", "CRITICAL"],"trend_period": ["day", "week", "month", "year"]
          }
        }
} as const
