//! The kinds of finding about limits and measured values.

super::kind::finding_kinds! {}
